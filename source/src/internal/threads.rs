//! Work on two threads, if the input is large enough to repay a thread. Where no thread can be had,
//! as in a browser, the work is done on one, with the same result.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};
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

/// Hands `make(0)`, `make(1)` and so on to `take`, in order, until `take` fails. Whichever thread
/// has time makes the next piece.
pub fn in_order<T: Send, E>(
    count: usize,
    make: impl Fn(usize) -> T + Sync,
    mut take: impl FnMut(T) -> Result<(), E>,
) -> Result<(), E> {
    const MOST_WAITING: usize = 4;
    let next = AtomicUsize::new(0);
    let make_next = || {
        let number = next.fetch_add(1, Ordering::Relaxed);
        if number < count { Some((number, make(number))) } else { None }
    };
    std::thread::scope(|scope| {
        let (sender, from_helper) = sync_channel(MOST_WAITING);
        let help = move || {
            while let Some(piece) = make_next()
                && sender.send(piece).is_ok()
            {}
        };
        if count > 1 {
            // Without a helper, the loop below makes every piece.
            let _ = std::thread::Builder::new().spawn_scoped(scope, help);
        }
        let mut waiting = BTreeMap::new();
        let mut wanted = 0;
        while wanted < count {
            if let Some(piece) = waiting.remove(&wanted) {
                take(piece)?;
                wanted += 1;
                continue;
            }
            let mut made = from_helper.try_recv().ok();
            if made.is_none() && waiting.len() < MOST_WAITING {
                made = make_next();
            }
            let (number, piece) =
                made.unwrap_or_else(|| from_helper.recv().expect("the helper has the piece"));
            waiting.insert(number, piece);
        }
        Ok(())
    })
}

#[cfg(test)]
mod tests {
    use super::in_order;

    #[test]
    fn pieces_come_in_order_until_one_is_refused() {
        for (count, refused) in [(0, 9), (1, 9), (5000, 9999), (5000, 700)] {
            let mut taken = Vec::new();
            // Some pieces take much longer than others.
            let make = |number: usize| (number, "x".repeat(number % 7 * 10_000));
            let result = in_order(count, make, |(number, _)| {
                if number == refused {
                    return Err(number);
                }
                taken.push(number);
                Ok(())
            });
            assert_eq!(taken, Vec::from_iter(0..count.min(refused)));
            assert_eq!(result, if refused < count { Err(refused) } else { Ok(()) });
        }
    }
}
