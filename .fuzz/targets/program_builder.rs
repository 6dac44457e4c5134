#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| _ = rmbf_fuzz::program_builder(bytes));
