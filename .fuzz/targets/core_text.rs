#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| _ = rmbf_fuzz::core_text(bytes));
