//! Benchmarks of the kernels, of compiling, and of each language. Each checks its answer.

mod compiling;
mod kernels;
mod languages;

use std::time::Duration;

criterion::criterion_main!(benches);
criterion::criterion_group! {
    name = benches;
    config = criterion::Criterion::default()
        .sample_size(20)
        .warm_up_time(Duration::from_millis(500))
        .measurement_time(Duration::from_secs(2));
    targets = kernels::sweeps, kernels::scans, kernels::drains, compiling::compiling, languages::languages
}
