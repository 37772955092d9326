C     The example of release 0.1.0, which leaves the sizes of its
C     numbers to the compiler.
      PROGRAM LEGACY
      INCLUDE 'rwz.inc'
      INTEGER LWORK
      PARAMETER (LWORK = 20000)
      DOUBLE PRECISION WORK(LWORK), ORBIT(3), WAVE(13), NONE(1)
      INTEGER SETUP(4), MODES(2), IERR
      SAVE WORK
      DATA SETUP /RWZ_PRESET_DEFAULT, RWZ_PRECISION_F64,
     &            RWZ_ORBIT_CIRCULAR, RWZ_FLUX_5PN/
      DATA ORBIT /10D0, 0D0, 0D0/, MODES /2, 2/

      CALL RWZ_SOLVER_INIT(WORK, LWORK, SETUP, ORBIT, MODES, 1, IERR)
      CALL CHECK(IERR)
C     WAVE(1) is the retarded time, and WAVE(12) the energy flux.
   10 CALL RWZ_STEP(WORK, RWZ_DRIVE_ORBIT, NONE, 0, IERR)
      CALL CHECK(IERR)
      CALL RWZ_READ(WORK, RWZ_OBSERVER_SCRI, 0D0, 2, 2, WAVE, IERR)
      CALL CHECK(IERR)
      IF (WAVE(1) .LT. 0D0) GO TO 10
      WRITE (*, '(A, 1PE18.10)') 'edot_inf', WAVE(12)
      END

      SUBROUTINE CHECK(IERR)
      INTEGER IERR
      CHARACTER*100 TEXT
      IF (IERR .EQ. 0) RETURN
      CALL RWZ_STATUS_MESSAGE(IERR, TEXT)
      WRITE (*, *) TEXT
      STOP 1
      END
