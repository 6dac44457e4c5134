#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    rmbf_fuzz::equations(bytes);
});
