//! Work on two threads, if the input is large enough to repay a thread. Where no thread can be had,
//! as in a browser, the work is done on one, with the same result.

use std::sync::mpsc::sync_channel;

/// Hands each batch that `produce` makes to `consume`, in order, and returns what `produce` does.
pub fn pipeline<T: Send, R: Send>(
    is_large: bool,
    mut produce: impl FnMut(&mut dyn FnMut(T)) -> R + Send,
    mut consume: impl FnMut(T),
) -> R {
    if !is_large {
        return produce(&mut consume);
    }
    let side_by_side = std::thread::scope(|scope| {
        let (sender, batches) = sync_channel(16);
        let produce = &mut produce;
        let mut send = move |batch| {
            // This fails only when the consumer has gone, and then nobody wants the batch.
            let _ = sender.send(batch);
        };
        let work = move || produce(&mut send);
        let producer = std::thread::Builder::new().spawn_scoped(scope, work).ok()?;
        for batch in batches {
            consume(batch);
        }
        Some(producer.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    });
    side_by_side.unwrap_or_else(|| produce(&mut consume))
}

/// Does two jobs that do not depend on one another, and returns both results.
pub fn side_by_side<A, B: Send>(
    is_large: bool,
    mut first: impl FnMut() -> A,
    mut second: impl FnMut() -> B + Send,
) -> (A, B) {
    if !is_large {
        return (first(), second());
    }
    let both = std::thread::scope(|scope| {
        let helper = std::thread::Builder::new().spawn_scoped(scope, &mut second).ok()?;
        let own = first();
        Some((own, helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))))
    });
    both.unwrap_or_else(|| (first(), second()))
}
