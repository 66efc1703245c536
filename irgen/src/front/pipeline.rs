//! Two stages of work, on two threads if the input is large enough to repay a thread.

use std::sync::mpsc::sync_channel;

/// Hands each batch that `produce` makes to `consume`, in order, and returns what `produce` does.
pub(super) fn pipeline<T: Send, R: Send>(
    is_large: bool,
    mut produce: impl FnMut(&mut dyn FnMut(T)) -> R + Send,
    mut consume: impl FnMut(T),
) -> R {
    let side_by_side = std::thread::scope(|scope| {
        let (sender, batches) = sync_channel(16);
        let produce = &mut produce;
        let work = move || produce(&mut |batch| _ = sender.send(batch));
        let producer =
            is_large.then(|| std::thread::Builder::new().spawn_scoped(scope, work))?.ok()?;
        batches.into_iter().for_each(&mut consume);
        Some(producer.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    });
    side_by_side.unwrap_or_else(|| produce(&mut consume))
}
