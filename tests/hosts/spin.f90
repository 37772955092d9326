! A circular orbit about a spinning hole, given as a table of positions.
program spin
  use, intrinsic :: iso_c_binding
  use rwz
  implicit none
  integer(c_int64_t), parameter :: rows = 200
  real(c_double), parameter :: a = 0.9d0, r0 = 4
  real(c_double) :: t(rows), r(rows), phi(rows), y(4), rstar, force_ratio
  integer(c_int8_t), target :: memory(100000)
  type(c_ptr) :: table
  type(rwz_error) :: error
  integer :: row

  t = [(row - 100.0d0, row = 1, int(rows))]
  r = r0
  phi = t / (r0**1.5d0 + a)
  if (rwz_worldline_init_kerr_table(c_loc(memory), size(memory, kind=c_int64_t), a, t, r, phi, &
      rows, table, error) /= rwz_ok) error stop
  if (rwz_worldline_at(table, 0.5d0, y, error) /= rwz_ok) error stop
  if (rwz_table_force_ratio(table, force_ratio, error) /= rwz_ok) error stop
  if (rwz_kerr_tortoise(a, r0, rstar, error) /= rwz_ok) error stop
  print '(a, es20.12)', 'offset', y(1) - rstar, 'p_phi', y(4), 'force_ratio', force_ratio
end program
