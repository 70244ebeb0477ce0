#!/bin/bash
# Builds the WebAssembly module and its bindings into build/.
#
# It uses rustup's Rust if that has the target (`rustup target add wasm32-unknown-unknown`).
# Otherwise it uses Debian's, which can build the standard library for any target: the packages
# rustc-web, cargo-web, rust-web-src and lld-19.
set -euo pipefail
cd "$(dirname "$0")"

target=wasm32-unknown-unknown
folder=$(realpath -m "${CARGO_TARGET_DIR:-../target}/web")
# The readers are written for the stack of a native program. The heap stops at 2 GiB.
flags="-Clink-arg=-zstack-size=$((8 << 20)) -Clink-arg=--max-memory=$((2 << 30))"
# The kernels are written for vectors, which every browser that can run the page has.
flags+=" -Ctarget-feature=+simd128"
# Messages of panics would otherwise name the folders of whoever built the page.
flags+=" --remap-path-prefix=${CARGO_HOME:-$HOME/.cargo}=cargo --remap-path-prefix=$(realpath ..)=."
export CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUSTFLAGS=$flags
build=(build --locked --release --package tapejit-web --target "$target" --target-dir "$folder")

if [ -d "$(rustc --print target-libdir --target $target)" ]; then
    cargo "${build[@]}"
elif [ -x /usr/bin/cargo ] && command -v wasm-ld-19 >/dev/null; then
    RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER=wasm-ld-19 \
        /usr/bin/cargo "${build[@]}" -Zbuild-std=std,panic_abort
else
    echo "Rust cannot build for WebAssembly yet; run: rustup target add $target" >&2
    exit 1
fi

cargo run --locked --quiet --package tapejit-web-bindings --target-dir "$folder/host" -- \
    "$folder/$target/release/tapejit_web.wasm" build
