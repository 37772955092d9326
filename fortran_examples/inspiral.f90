! A body of mass 0.01 M spirals in from r = 7 M, moved by the host's own Runge-Kutta steps.
! What is the (2,2) strain at u = 600 M, just after the merger?
program inspiral
  use, intrinsic :: iso_c_binding
  use rwz
  implicit none
  integer(c_int64_t), parameter :: one = 1, nodes = 5
  integer(c_int8_t), target, save :: memory(200000)
  type(eob_params), target :: params
  type(rwz_config) :: config
  type(rwz_wave) :: waves(1)
  type(rwz_error) :: error
  type(c_ptr) :: solver
  real(c_double) :: t = 0, y(4), times(nodes), states(4, nodes), ready = 0
  integer :: j

  call check(eob_params_init(params, 0.01d0))
  call check(eob_initial_data(params, 7d0, y, error))
  call check(rwz_config_init(config, RWZ_PRESET_DEFAULT, rwz_orbit(), 2, error))
  call check(rwz_config_fit_source(config, -50d0, 10d0, error)) ! falls in from r* < 10
  call check(rwz_solver_init(c_loc(memory), size(memory, kind=c_int64_t), config, [2, 2], one, solver, error))

  do while (ready < 600) ! the first time is in the past, where the source is switched on
    call check(rwz_source_times(solver, times, nodes, error))
    do j = 1, nodes
      call move_to(times(j))
      states(:, j) = y
    end do
    call check(rwz_step(solver, RWZ_DRIVE_PARTICLES, states, 4*nodes, error))
    call check(rwz_sample_until(solver, RWZ_OBSERVER_SCRI, 0d0, ready, error))
  end do
  call check(rwz_sample(solver, RWZ_OBSERVER_SCRI, 0d0, 600d0, waves, one, error))
  print '(a, es19.11)', 'h22_re_600', waves(1)%strain(1)

contains

  subroutine move_to(goal)
    real(c_double), intent(in) :: goal
    real(c_double) :: h, k(4, 4)
    integer :: left
    do left = ceiling(abs(goal - t)/0.2d0), 1, -1
      h = (goal - t)/left
      call check(eob_rhs(t, y, k(:, 1), c_loc(params)))
      call check(eob_rhs(t + h/2, y + h/2*k(:, 1), k(:, 2), c_loc(params)))
      call check(eob_rhs(t + h/2, y + h/2*k(:, 2), k(:, 3), c_loc(params)))
      call check(eob_rhs(t + h, y + h*k(:, 3), k(:, 4), c_loc(params)))
      y = y + h*matmul(k, [1, 2, 2, 1]/6d0)
      t = t + h
    end do
  end subroutine

  subroutine check(status)
    integer(c_int32_t), intent(in) :: status
    if (status == RWZ_OK) return
    print '(3a)', rwz_string(rwz_status_message(status)), ': ', rwz_string(error%message)
    stop 1
  end subroutine

end program
