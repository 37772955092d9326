# The C and Fortran libraries, and the checks that need more than Cargo.
#
#   make                       build/librwz.a and build/librwz.so (on macOS, librwz.dylib)
#   make install PREFIX=dir    those, the header, the Fortran module, pkg-config and CMake files
#   make test                  every test; installs the compilers and libraries that they need
#   make headers               rewrites include/ after a change to src/capi
#   make stubs                 rewrites the Python package's type stubs after a change to an option
#   make bench                 the table of speeds
#   make bench-peer            eccentric orbits against pybhpt, from PyPI
#   make cross                 Cortex-M4, AArch64 and old x86 CPUs, under qemu
#   make platforms             checks the builds for Windows and macOS, as far as Linux can
#   make packaging             installs from the git URL and from the package, and uses each
#   make readers               opens each --format with its real reader, from PyPI

PREFIX ?= /usr/local
# Not `?=`: conda and cross toolchains export a BUILD of their own. `make BUILD=dir` still sets it.
BUILD := build
CARGO ?= cargo
CARGO_TARGET_DIR ?= target
NM ?= nm
OBJCOPY ?= objcopy

VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
SYSTEM := $(shell uname -s)
# The ABI only ever grows, so the 1 stays.
ifeq ($(SYSTEM),Darwin)
SHARED := librwz.dylib
SONAME := librwz.1.dylib
else
SHARED := librwz.so
SONAME := librwz.so.1
endif
RAW := $(CARGO_TARGET_DIR)/standalone/librwz.a
ROOT := $(DESTDIR)$(abspath $(PREFIX))

.PHONY: all install test headers stubs bench bench-peer cross platforms packaging readers clean
.DELETE_ON_ERROR:

all: $(BUILD)/librwz.a $(BUILD)/$(SHARED)

$(RAW): Cargo.toml $(shell find src -type f -not -path 'src/command/*' -not -path 'src/files/*')
	$(CARGO) rustc --lib --profile standalone --no-default-features --features dd \
		--crate-type staticlib --target-dir $(CARGO_TARGET_DIR) -- --cfg rwz_standalone
	touch $@

# Cargo's archive also defines sqrt, fma and more, which would replace the host's. So link it into
# one object, and hide all but our own symbols.
ifeq ($(SYSTEM),Darwin)
# All of our symbols lie in one member of the archive, so asking for one brings in the rest.
OURS := -Wl,-u,_rwz_version '-Wl,-exported_symbol,_rwz_*' '-Wl,-exported_symbol,_eob_*'

$(BUILD)/rwz.o: $(RAW)
	mkdir -p $(BUILD)
	$(CC) -r -nostdlib $(OURS) -o $@ $<

$(BUILD)/$(SHARED): $(RAW)
	mkdir -p $(BUILD)
	$(CC) -dynamiclib -Wl,-install_name,@rpath/$(SONAME) -Wl,-dead_strip $(OURS) $(LDFLAGS) -o $(BUILD)/$(SONAME) $<
	ln -sf $(SONAME) $@
else
$(BUILD)/rwz.o: $(RAW)
	mkdir -p $(BUILD)
	$(LD) -r --gc-sections --force-group-allocation -o $@ \
		$$($(NM) --target=default -g $< 2>/dev/null | sed -nE 's/.* T ((rwz|eob)_.*)/-u \1/p') $<
	$(OBJCOPY) -w -G 'rwz_*' -G 'eob_*' -R .llvmbc -R .llvmcmd --strip-debug $@

$(BUILD)/$(SHARED): $(BUILD)/rwz.o
	$(CC) -shared -Wl,-soname,$(SONAME) -Wl,-z,defs $(LDFLAGS) -o $(BUILD)/$(SONAME) $<
	ln -sf $(SONAME) $@
endif

$(BUILD)/librwz.a: $(BUILD)/rwz.o
	rm -f $@
	$(AR) rcs $@ $<

install: all
	install -d "$(ROOT)/include/rwz-fortran" "$(ROOT)/lib/pkgconfig" "$(ROOT)/lib/cmake/rwz"
	install -m 644 include/rwz.h include/rwz.f90 include/*.inc "$(ROOT)/include"
	install -m 644 include/*.inc "$(ROOT)/include/rwz-fortran"
	install -m 644 $(BUILD)/librwz.a "$(ROOT)/lib"
	install -m 755 $(BUILD)/$(SONAME) "$(ROOT)/lib"
	ln -sf $(SONAME) "$(ROOT)/lib/$(SHARED)"
	sed 's|@PREFIX@|$(abspath $(PREFIX))|; s|@VERSION@|$(VERSION)|' packaging/rwz.pc.in > "$(ROOT)/lib/pkgconfig/rwz.pc"
	install -m 644 packaging/rwz-config.cmake "$(ROOT)/lib/cmake/rwz"
	sed 's|@VERSION@|$(VERSION)|' packaging/rwz-config-version.cmake.in > "$(ROOT)/lib/cmake/rwz/rwz-config-version.cmake"

# The C library is built meanwhile, since its build keeps only one core busy.
test:
	sh scripts/install-tools.sh test
	$(MAKE) all & library=$$!; $(CARGO) test; status=$$?; wait $$library && exit $$status
	$(CARGO) test --test hosts
	sh scripts/python-env.sh
	target/python/bin/pytest -q

headers:
	RWZ_WRITE_HEADERS=1 $(CARGO) test --test abi generated

stubs:
	sh scripts/python-env.sh
	target/python/bin/python -I python/write_stubs.py

bench: $(BUILD)/librwz.a
	$(CC) -O2 -Wall -Wextra -Werror -Iinclude benches/inspiral.c $< -o $(CARGO_TARGET_DIR)/inspiral-from-c
	RWZ_C_HOST=$(abspath $(CARGO_TARGET_DIR))/inspiral-from-c $(CARGO) bench --bench table

bench-peer:
	$(CARGO) build --release
	python3 -m venv $(CARGO_TARGET_DIR)/peer
	$(CARGO_TARGET_DIR)/peer/bin/pip install -q pybhpt
	OMP_NUM_THREADS=1 $(CARGO_TARGET_DIR)/peer/bin/python benches/peer.py $(CARGO_TARGET_DIR)/release/rwz

cross:
	sh scripts/install-tools.sh cross
	sh tests/cross/run.sh

platforms:
	sh scripts/install-tools.sh cross
	sh tests/cross/platforms.sh

packaging:
	sh scripts/install-tools.sh test
	sh tests/packaging/run.sh

readers:
	sh tests/readers/run.sh

# Only what `make` wrote, and the folder if that leaves it empty.
clean:
	rm -f $(addprefix $(BUILD)/,rwz.o librwz.a $(SHARED) $(SONAME))
	rmdir $(BUILD) 2>/dev/null || true
