! The (2,2) waveform of a trajectory that the host has as a table of t, r and phi. Here that is the
! circular orbit at r = 10 M.
program trajectory
  use, intrinsic :: iso_c_binding
  use rwz
  implicit none
  integer(c_int64_t), parameter :: rows = 1001, none = 0, one = 1
  real(c_double) :: t(rows), r(rows), phi(rows), unused(1) = 0, u = 0, last, ready, uncertainty
  integer(c_int8_t), allocatable, target :: table_memory(:), solver_memory(:)
  integer(c_int64_t) :: bytes
  type(c_ptr) :: table, solver
  type(rwz_config) :: config
  type(rwz_wave) :: waves(1)
  type(rwz_error) :: error
  integer :: row

  t = [(row - 701.0d0, row = 1, int(rows))] ! put your own trajectory in these three lines
  r = 10
  phi = t/r**1.5d0

  call check(rwz_worldline_size(rows, bytes, error))
  allocate (table_memory(bytes))
  call check(rwz_worldline_init_table(c_loc(table_memory), bytes, t, r, phi, rows, &
                                      unused, none, unused, none, unused, none, table, error))
  call check(rwz_table_info(table, last, uncertainty, error))

  call check(rwz_config_init_table(config, RWZ_PRESET_DEFAULT, table, 2, error))
  call check(rwz_solver_size(config, [2, 2], one, bytes, error))
  allocate (solver_memory(bytes))
  call check(rwz_solver_init(c_loc(solver_memory), bytes, config, [2, 2], one, solver, error))

  open (10, file='h22.txt')
  do while (u <= last)
    call check(rwz_step_along(solver, table, error))
    call check(rwz_sample_until(solver, RWZ_OBSERVER_SCRI, 0d0, ready, error))
    do while (u <= min(ready, last))
      call check(rwz_sample(solver, RWZ_OBSERVER_SCRI, 0d0, u, waves, one, error))
      write (10, *) u, waves(1)%strain
      u = u + 1
    end do
  end do
  close (10)
  print '(a, es16.8)', 'edot_inf', waves(1)%energy_flux
  deallocate (table_memory, solver_memory)

contains

  subroutine check(status)
    integer(c_int32_t), intent(in) :: status
    if (status == RWZ_OK) return
    print '(a)', rwz_string(error%message)
    stop 1
  end subroutine

end program
