C     How much power does a small body on a circular orbit at r = 10 M
C     radiate in the (2,2) mode? This is fixed-form FORTRAN 77: no
C     structures, no pointers, and one work array.
C
C     Every argument is a variable of a stated size, so the program
C     also works under -fdefault-real-8 and -fdefault-integer-8. The
C     second INCLUDE has the compiler check that; a compiler older
C     than Fortran 90 does without it.
C
C       gfortran legacy.f $(pkg-config --cflags --libs rwz)
      PROGRAM LEGACY
      INCLUDE 'rwz.inc'
      INCLUDE 'rwz_checks.inc'
      INTEGER*4 LWORK
      PARAMETER (LWORK = 20000)
      REAL*8 WORK(LWORK), ORBIT(3), WAVE(13), NONE(1), RSTAR
      INTEGER*4 SETUP(4), MODES(2), NMODES, NVALS, DRIVE, PLACE, IERR
      SAVE WORK
      DATA SETUP /RWZ_PRESET_DEFAULT, RWZ_PRECISION_F64,
     &            RWZ_ORBIT_CIRCULAR, RWZ_FLUX_5PN/
      DATA ORBIT /10, 0, 0/, MODES /2, 2/, NMODES /1/
      DATA DRIVE /RWZ_DRIVE_ORBIT/, NVALS /0/
      DATA PLACE /RWZ_OBSERVER_SCRI/, RSTAR /0/

      CALL RWZ_SOLVER_INIT(WORK, LWORK, SETUP, ORBIT, MODES, NMODES,
     &                     IERR)
      CALL CHECK(IERR)
C     WAVE(1) is the retarded time, and WAVE(12) the energy flux.
   10 CALL RWZ_STEP(WORK, DRIVE, NONE, NVALS, IERR)
      CALL CHECK(IERR)
      CALL RWZ_READ(WORK, PLACE, RSTAR, MODES(1), MODES(2), WAVE, IERR)
      CALL CHECK(IERR)
      IF (WAVE(1) .LT. 0) GO TO 10
      WRITE (*, '(A, 1PE18.10)') 'edot_inf', WAVE(12)
      END

      SUBROUTINE CHECK(IERR)
      INTEGER*4 IERR
      CHARACTER*100 TEXT
      IF (IERR .EQ. 0) RETURN
      CALL RWZ_STATUS_MESSAGE(IERR, TEXT)
      WRITE (*, *) TEXT
      STOP 1
      END
