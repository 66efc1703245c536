//! A faster way to execute the common instructions. [`machine`](crate::machine) is still the one
//! that says what each instruction means.
//!
//! A routine is translated once, into *actions* that know the types and the slots of their
//! operands. Often one action does the work of several instructions:
//!
//! ```text
//!   t1 = i * 4
//!   t2 = v[t1]          LoadElement4 { x ← v[i] }
//!   x = t2
//! ```
//!
//! The instructions are first cut into *groups*, such as the three above. Only the last instruction
//! of a group has an effect that lasts. An action never reports an error. If anything is unusual,
//! it gives up before that effect, and the machine executes the group from its start, one
//! instruction at a time. So the count of steps and every error are the machine's own.
//!
//! | Module | Its job |
//! |---|---|
//! | [`actions`](crate::actions) | Lists the actions |
//! | [`groups`] | Cuts a routine into groups |
//! | [`translator`], [`statements`], [`values`], [`places`] | Choose the actions for a group |
//! | [`loops`] | Moves the test of a loop to its end |
//! | [`execute`], [`worker`], [`calls`] | Execute actions |

mod calls;
mod execute;
mod groups;
mod loops;
mod places;
mod statements;
mod translator;
mod values;
mod worker;
