#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| complab_fuzz::on_text(bytes, complab_fuzz::assignment));
