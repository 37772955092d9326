name: Platforms

on: [push, pull_request]

permissions:
  contents: read

jobs:
  everything-on-linux:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - run: .ci/run

  crate-and-wheel:
    strategy:
      fail-fast: false
      matrix:
        os: [macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - run: cargo test --lib --test physics --test api
      - run: cargo run --release -- inspiral --nu 1e-2 --lmax 3
      - run: python -m pip wheel --no-deps --wheel-dir dist .
      - run: python -m pip install dist/*.whl
      - run: python -I -c "import rwz; assert abs(rwz.inspiral(nu=1e-2, lmax=2).summary['t_lr'] - 586.989) < 1e-3"
      - if: runner.os == 'macOS'
        name: The C library
        run: |
          make
          cc -Wall -Wextra -Werror -Iinclude c_examples/circular.c build/librwz.a -o static
          cc -Wall -Wextra -Werror -Iinclude c_examples/circular.c -Lbuild -lrwz -Wl,-rpath,build -o shared
          ./static | grep -E '^edot_inf +5\.36879'
          ./shared | grep -E '^edot_inf +5\.36879'

  oldest-rust:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install 1.90 --profile minimal
      - run: cargo +1.90 check --workspace --locked
      - run: cargo +1.90 test --lib --locked
