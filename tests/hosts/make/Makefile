# A host's Makefile, which finds the installed library with pkg-config and builds where it is run.
PROJECT := $(dir $(lastword $(MAKEFILE_LIST)))../../..
WARNINGS := -Wall -Wextra -pedantic -Werror

all: from-c from-fortran

from-c: $(PROJECT)/c_examples/circular.c
	$(CC) $(WARNINGS) $(shell pkg-config --cflags rwz) -o $@ $^ $(shell pkg-config --libs rwz)

from-fortran: $(shell pkg-config --variable=includedir rwz)/rwz.f90 $(PROJECT)/fortran_examples/circular.f90
	gfortran $(WARNINGS) -o $@ $^ $(shell pkg-config --libs rwz)
