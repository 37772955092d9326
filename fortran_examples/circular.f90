! How much power does a small body on a circular orbit at r = 10 M radiate in the (2,2) mode?
!
!   gfortran $PREFIX/include/rwz.f90 circular.f90 $(pkg-config --libs rwz)
program circular
  use, intrinsic :: iso_c_binding
  use rwz
  implicit none
  integer(c_int32_t), parameter :: modes(2) = [2, 2]
  integer(c_int8_t), allocatable, target :: memory(:)
  integer(c_int64_t) :: bytes
  type(rwz_config) :: config
  type(rwz_wave) :: wave
  type(rwz_error) :: error
  type(c_ptr) :: solver
  real(c_double) :: nothing(0)

  call check(rwz_config_init(config, RWZ_PRESET_DEFAULT, rwz_orbit(kind=RWZ_ORBIT_CIRCULAR, r0=10d0), 2, error))
  call check(rwz_solver_size(config, modes, 1_c_int64_t, bytes, error))
  allocate (memory(bytes))
  call check(rwz_solver_init(c_loc(memory), bytes, config, modes, 1_c_int64_t, solver, error))

  ! The source is switched on in the past. From u = 0 on the waves are steady.
  do
    call check(rwz_step(solver, RWZ_DRIVE_ORBIT, nothing, 0_c_int64_t, error))
    call check(rwz_read(solver, RWZ_OBSERVER_SCRI, 0d0, 2, 2, wave, error))
    if (wave%time >= 0) exit
  end do
  print '(a, es18.10)', 'edot_inf', wave%energy_flux
  deallocate (memory)

contains

  subroutine check(status)
    integer(c_int32_t), intent(in) :: status
    if (status == RWZ_OK) return
    print '(a)', rwz_string(error%message)
    stop 1
  end subroutine

end program
