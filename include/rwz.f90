! Generated from rwz.h, which documents every name; `make headers` rewrites it.
! Handles and memory are type(c_ptr), and each type starts out with its size set.
module rwz
  use, intrinsic :: iso_c_binding
  implicit none
  private

  integer(c_int32_t), parameter, public :: RWZ_PRESET_DEFAULT = 0
  integer(c_int32_t), parameter, public :: RWZ_PRESET_PAPER = 1
  integer(c_int32_t), parameter, public :: RWZ_PRESET_FINE = 2
  integer(c_int32_t), parameter, public :: RWZ_PRESET_FAST = 3
  integer(c_int32_t), parameter, public :: RWZ_PRECISION_F64 = 0
  integer(c_int32_t), parameter, public :: RWZ_PRECISION_F32 = 1
  integer(c_int32_t), parameter, public :: RWZ_PRECISION_DD = 2
  integer(c_int32_t), parameter, public :: RWZ_BACKEND_AUTO = 0
  integer(c_int32_t), parameter, public :: RWZ_BACKEND_PORTABLE = 1
  integer(c_int32_t), parameter, public :: RWZ_BACKEND_AVX2 = 2
  integer(c_int32_t), parameter, public :: RWZ_BACKEND_AVX512 = 3
  integer(c_int32_t), parameter, public :: RWZ_LAYERS_SMOOTH = 0
  integer(c_int32_t), parameter, public :: RWZ_LAYERS_PAPER = 1
  integer(c_int32_t), parameter, public :: RWZ_FIELD_GRAVITATIONAL = 0
  integer(c_int32_t), parameter, public :: RWZ_FIELD_SCALAR = 1
  integer(c_int32_t), parameter, public :: RWZ_FIELD_ELECTROMAGNETIC = 2
  integer(c_int32_t), parameter, public :: RWZ_PARITY_OF_MODE = 0
  integer(c_int32_t), parameter, public :: RWZ_PARITY_EVEN = 1
  integer(c_int32_t), parameter, public :: RWZ_PARITY_ODD = 2
  integer(c_int32_t), parameter, public :: RWZ_FLUX_5PN = 0
  integer(c_int32_t), parameter, public :: RWZ_FLUX_22PN = 1
  integer(c_int32_t), parameter, public :: RWZ_FLUX_NUMERICAL = 2
  integer(c_int32_t), parameter, public :: RWZ_NONCIRCULAR = 256
  integer(c_int32_t), parameter, public :: RWZ_ORBIT_NONE = 0
  integer(c_int32_t), parameter, public :: RWZ_ORBIT_CIRCULAR = 1
  integer(c_int32_t), parameter, public :: RWZ_ORBIT_ECCENTRIC = 2
  integer(c_int32_t), parameter, public :: RWZ_ORBIT_GEODESIC = 3
  integer(c_int32_t), parameter, public :: RWZ_ORBIT_LSO_PLUNGE = 4
  integer(c_int32_t), parameter, public :: RWZ_ORBIT_INSPIRAL = 5
  integer(c_int32_t), parameter, public :: RWZ_ORBIT_ECCENTRIC_INSPIRAL = 6
  integer(c_int32_t), parameter, public :: RWZ_ORBIT_ENCOUNTER = 7
  integer(c_int32_t), parameter, public :: RWZ_DRIVE_ORBIT = 0
  integer(c_int32_t), parameter, public :: RWZ_DRIVE_PARTICLES = 1
  integer(c_int32_t), parameter, public :: RWZ_DRIVE_MATTER = 2
  integer(c_int32_t), parameter, public :: RWZ_DRIVE_VACUUM = 3
  integer(c_int32_t), parameter, public :: RWZ_OBSERVER_SCRI = 0
  integer(c_int32_t), parameter, public :: RWZ_OBSERVER_HORIZON = 1
  integer(c_int32_t), parameter, public :: RWZ_OBSERVER_AT = 2
  integer(c_int32_t), parameter, public :: RWZ_GRID_RHO = 0
  integer(c_int32_t), parameter, public :: RWZ_GRID_RSTAR = 1
  integer(c_int32_t), parameter, public :: RWZ_GRID_OUTGOING_SPEED = 2
  integer(c_int32_t), parameter, public :: RWZ_GRID_INGOING_SPEED = 3
  integer(c_int32_t), parameter, public :: RWZ_GRID_T_MINUS_TAU = 4
  integer(c_int32_t), parameter, public :: RWZ_MAX_SOURCE_TIMES = 5
  integer(c_int32_t), parameter, public :: RWZ_MAX_L = 32
  integer(c_int32_t), parameter, public :: RWZ_MAX_OBSERVERS = 16
  integer(c_int32_t), parameter, public :: RWZ_DD_ADD = 0
  integer(c_int32_t), parameter, public :: RWZ_DD_SUBTRACT = 1
  integer(c_int32_t), parameter, public :: RWZ_DD_MULTIPLY = 2
  integer(c_int32_t), parameter, public :: RWZ_DD_DIVIDE = 3
  integer(c_int32_t), parameter, public :: RWZ_DD_SQRT = 4
  integer(c_int32_t), parameter, public :: RWZ_DD_EXP = 5
  integer(c_int32_t), parameter, public :: RWZ_DD_LN = 6
  integer(c_int32_t), parameter, public :: RWZ_DD_SIN = 7
  integer(c_int32_t), parameter, public :: RWZ_DD_COS = 8
  integer(c_int32_t), parameter, public :: RWZ_DD_ERF = 9
  integer(c_int32_t), parameter, public :: RWZ_DD_LAMBERT_W_OF_EXP = 10
  integer(c_int32_t), parameter, public :: RWZ_OK = 0
  integer(c_int32_t), parameter, public :: RWZ_ERROR_NULL = 1
  integer(c_int32_t), parameter, public :: RWZ_ERROR_STRUCT_SIZE = 2
  integer(c_int32_t), parameter, public :: RWZ_ERROR_ENUM = 3
  integer(c_int32_t), parameter, public :: RWZ_ERROR_HANDLE = 4
  integer(c_int32_t), parameter, public :: RWZ_ERROR_NOT_FINITE = 5
  integer(c_int32_t), parameter, public :: RWZ_ERROR_OUT_OF_RANGE = 6
  integer(c_int32_t), parameter, public :: RWZ_ERROR_MASS_RATIO = 7
  integer(c_int32_t), parameter, public :: RWZ_ERROR_NO_SUCH_ORBIT = 8
  integer(c_int32_t), parameter, public :: RWZ_ERROR_MODE = 9
  integer(c_int32_t), parameter, public :: RWZ_ERROR_SOURCE_IN_LAYER = 10
  integer(c_int32_t), parameter, public :: RWZ_ERROR_UNSTABLE = 11
  integer(c_int32_t), parameter, public :: RWZ_ERROR_BUFFER_TOO_SMALL = 12
  integer(c_int32_t), parameter, public :: RWZ_ERROR_LENGTH = 13
  integer(c_int32_t), parameter, public :: RWZ_ERROR_LIMIT = 14
  integer(c_int32_t), parameter, public :: RWZ_ERROR_UNSUPPORTED = 15
  integer(c_int32_t), parameter, public :: RWZ_ERROR_SNAPSHOT = 16
  integer(c_int32_t), parameter, public :: RWZ_ERROR_WORLDLINE = 17
  integer(c_int32_t), parameter, public :: RWZ_ERROR_NUMERICAL = 18
  integer(c_int32_t), parameter, public :: RWZ_ERROR_FORTRAN_KIND = 19

  type, bind(c), public :: rwz_wave
    integer(c_int64_t) :: size = 224
    integer(c_int32_t) :: l = 0
    integer(c_int32_t) :: m = 0
    real(c_double) :: time = 0
    real(c_double) :: psi(2) = 0
    real(c_double) :: pi(2) = 0
    real(c_double) :: pi_dot(2) = 0
    real(c_double) :: strain(2) = 0
    real(c_double) :: psi4(2) = 0
    real(c_double) :: energy_flux = 0
    real(c_double) :: angular_momentum_flux = 0
    real(c_double) :: lo(13) = 0
  end type

  type, bind(c), public :: rwz_error
    integer(c_int64_t) :: size = 272
    integer(c_int64_t) :: row = 0
    character(kind=c_char) :: message(256) = c_null_char
  end type

  type, bind(c), public :: rwz_recoil
    integer(c_int64_t) :: size = 80
    integer(c_int32_t) :: from_inspiral = 0
    integer(c_int32_t) :: samples = 0
    real(c_double) :: velocity(2) = 0
    real(c_double) :: max_speed = 0
    real(c_double) :: last(5) = 0
  end type

  type, bind(c), public :: rwz_peak
    integer(c_int64_t) :: size = 96
    integer(c_int32_t) :: found = 0
    integer(c_int32_t) :: started = 0
    real(c_double) :: time = 0
    real(c_double) :: amplitude = 0
    real(c_double) :: frequency = 0
    real(c_double) :: last(7) = 0
  end type

  type, bind(c), public :: rwz_orbit
    integer(c_int64_t) :: size = 128
    integer(c_int32_t) :: kind = 0
    integer(c_int32_t) :: flux = 0
    real(c_double) :: r0 = 0
    real(c_double) :: p = 0
    real(c_double) :: e = 0
    real(c_double) :: energy = 0
    real(c_double) :: angular_momentum = 0
    real(c_double) :: nu = 0
    real(c_double) :: reserved(8) = 0
  end type

  type, bind(c), public :: rwz_config
    integer(c_int64_t) :: size = 480
    integer(c_int32_t) :: precision = 0
    integer(c_int32_t) :: backend = 0
    integer(c_int32_t) :: order = 0
    integer(c_int32_t) :: stages = 0
    integer(c_int32_t) :: delta_order = 0
    integer(c_int32_t) :: layers = 0
    integer(c_int32_t) :: plunge = 0
    integer(c_int32_t) :: observer_count = 0
    real(c_double) :: spacing = 0
    real(c_double) :: courant = 0
    real(c_double) :: dissipation = 0
    real(c_double) :: delta_width = 0
    real(c_double) :: inner_interface = 0
    real(c_double) :: outer_interface = 0
    real(c_double) :: inner_width = 0
    real(c_double) :: outer_width = 0
    real(c_double) :: start_time = 0
    real(c_double) :: switch_on_centre = 0
    real(c_double) :: switch_on_width = 0
    real(c_double) :: switch_off_centre = 0
    real(c_double) :: switch_off_width = 0
    real(c_double) :: observers(16) = 0
    type(rwz_orbit) :: orbit = rwz_orbit()
    integer(c_int32_t) :: field = 0
    integer(c_int32_t) :: parity = 0
    integer(c_int32_t) :: own_potential = 0
    integer(c_int32_t) :: follow = 0
    real(c_double) :: max_energy = 0
    integer(c_int32_t) :: top_l = 0
    integer(c_int32_t) :: lmin = 0
    real(c_double) :: reserved(6) = 0
  end type

  type, bind(c), public :: eob_params
    integer(c_int64_t) :: size = 128
    integer(c_int32_t) :: flux = 0
    integer(c_int32_t) :: reserved_integer = 0
    real(c_double) :: nu = 0
    real(c_double) :: reserved(13) = 0
  end type

  type, bind(c), public :: rwz_info
    integer(c_int64_t) :: size = 104
    integer(c_int32_t) :: precision = 0
    integer(c_int32_t) :: backend = 0
    integer(c_int64_t) :: modes = 0
    integer(c_int64_t) :: fields = 0
    integer(c_int64_t) :: points = 0
    integer(c_int64_t) :: interior_first = 0
    integer(c_int64_t) :: interior_points = 0
    integer(c_int64_t) :: source_times = 0
    integer(c_int64_t) :: steps = 0
    integer(c_int64_t) :: snapshot_size = 0
    real(c_double) :: time_step = 0
    real(c_double) :: time = 0
    real(c_double) :: time_lo = 0
  end type

  public :: rwz_polarisations
  interface
    function rwz_polarisations(waves, wave_count, inclination, azimuth, plus, cross, &
        error) bind(c)
      import
      integer(c_int32_t) :: rwz_polarisations
      type(rwz_wave), intent(in) :: waves(*)
      integer(c_int64_t), value :: wave_count
      real(c_double), value :: inclination
      real(c_double), value :: azimuth
      real(c_double), intent(inout) :: plus
      real(c_double), intent(inout) :: cross
      type(rwz_error), intent(inout) :: error
    end function
  end interface

  public :: rwz_spin_weighted_harmonic
  interface
    function rwz_spin_weighted_harmonic(l, m, inclination, azimuth, value, error) bind(c)
      import
      integer(c_int32_t) :: rwz_spin_weighted_harmonic
      integer(c_int32_t), value :: l
      integer(c_int32_t), value :: m
      real(c_double), value :: inclination
      real(c_double), value :: azimuth
      real(c_double), intent(inout) :: value(2)
      type(rwz_error), intent(inout) :: error
    end function
  end interface

  public :: rwz_momentum_flux
  interface
    function rwz_momentum_flux(waves, wave_count, flux, error) bind(c)
      import
      integer(c_int32_t) :: rwz_momentum_flux
      type(rwz_wave), intent(in) :: waves(*)
      integer(c_int64_t), value :: wave_count
      real(c_double), intent(inout) :: flux(2)
      type(rwz_error), intent(inout) :: error
    end function
  end interface

  public :: rwz_recoil_push
  interface
    function rwz_recoil_push(recoil, waves, wave_count, error) bind(c)
      import
      integer(c_int32_t) :: rwz_recoil_push
      type(rwz_recoil), intent(inout) :: recoil
      type(rwz_wave), intent(in) :: waves(*)
      integer(c_int64_t), value :: wave_count
      type(rwz_error), intent(inout) :: error
    end function
  end interface

  public :: rwz_peak_push
  interface
    function rwz_peak_push(peak, wave, error) bind(c)
      import
      integer(c_int32_t) :: rwz_peak_push
      type(rwz_peak), intent(inout) :: peak
      type(rwz_wave), intent(in) :: wave
      type(rwz_error), intent(inout) :: error
    end function
  end interface

  public :: rwz_extrapolate
  interface
    function rwz_extrapolate(radii, values, length, order, limit, error) bind(c)
      import
      integer(c_int32_t) :: rwz_extrapolate
      real(c_double), intent(in) :: radii(*)
      real(c_double), intent(in) :: values(*)
      integer(c_int64_t), value :: length
      integer(c_int32_t), value :: order
      real(c_double), intent(inout) :: limit
      type(rwz_error), intent(inout) :: error
    end function
  end interface

  public :: rwz_fit_ringdown
  interface
    function rwz_fit_ringdown(samples, sample_count, spacing, omega, error) bind(c)
      import
      integer(c_int32_t) :: rwz_fit_ringdown
      real(c_double), intent(in) :: samples(*)
      integer(c_int64_t), value :: sample_count
      real(c_double), value :: spacing
      real(c_double), intent(inout) :: omega(2)
      type(rwz_error), intent(inout) :: error
    end function
  end interface

  public :: rwz_config_init
  interface
    function rwz_config_init(config, preset, orbit, lmax, error) bind(c)
      import
      integer(c_int32_t) :: rwz_config_init
      type(rwz_config), intent(inout) :: config
      integer(c_int32_t), value :: preset
      type(rwz_orbit), intent(in) :: orbit
      integer(c_int32_t), value :: lmax
      type(rwz_error), intent(inout) :: error
    end function
  end interface

  public :: rwz_config_init_table
  interface
    function rwz_config_init_table(config, preset, table, lmax, error) bind(c)
      import
      integer(c_int32_t) :: rwz_config_init_table
      type(rwz_config), intent(inout) :: config
      integer(c_int32_t), value :: preset
      type(c_ptr), value :: table
      integer(c_int32_t), value :: lmax
      type(rwz_error), intent(inout) :: error
    end function
  end interface

  public :: rwz_config_fit_orbit
  interface
    function rwz_config_fit_orbit(config, error) bind(c)
      import
      integer(c_int32_t) :: rwz_config_fit_orbit
      type(rwz_config), intent(inout) :: config
      type(rwz_error), intent(inout) :: error
    end function
  end interface

  public :: rwz_config_fit_table
  interface
    function rwz_config_fit_table(config, table, error) bind(c)
      import
      integer(c_int32_t) :: rwz_config_fit_table
      type(rwz_config), intent(inout) :: config
      type(c_ptr), value :: table
      type(rwz_error), intent(inout) :: error
    end function
  end interface

  public :: rwz_config_fit_source
  interface
    function rwz_config_fit_source(config, rstar_min, rstar_max, error) bind(c)
      import
      integer(c_int32_t) :: rwz_config_fit_source
      type(rwz_config), intent(inout) :: config
      real(c_double), value :: rstar_min
      real(c_double), value :: rstar_max
      type(rwz_error), intent(inout) :: error
    end function
  end interface

  public :: rwz_config_fit_initial_data
  interface
    function rwz_config_fit_initial_data(config, rstar_min, rstar_max, error) bind(c)
      import
      integer(c_int32_t) :: rwz_config_fit_initial_data
      type(rwz_config), intent(inout) :: config
      real(c_double), value :: rstar_min
      real(c_double), value :: rstar_max
      type(rwz_error), intent(inout) :: error
    end function
  end interface

  public :: rwz_backend_available
  interface
    function rwz_backend_available(backend) bind(c)
      import
      integer(c_int32_t) :: rwz_backend_available
      integer(c_int32_t), value :: backend
    end function
  end interface

  public :: rwz_dd_evaluate
  interface
    function rwz_dd_evaluate(operation, a, b, result, error) bind(c)
      import
      integer(c_int32_t) :: rwz_dd_evaluate
      integer(c_int32_t), value :: operation
      real(c_double), intent(in) :: a(2)
      real(c_double), intent(in) :: b(2)
      real(c_double), intent(inout) :: result(2)
      type(rwz_error), intent(inout) :: error
    end function
  end interface

  public :: rwz_dd_format
  interface
    function rwz_dd_format(value, text, text_size, error) bind(c)
      import
      integer(c_int32_t) :: rwz_dd_format
      real(c_double), intent(in) :: value(2)
      character(kind=c_char), intent(inout) :: text(*)
      integer(c_int64_t), value :: text_size
      type(rwz_error), intent(inout) :: error
    end function
  end interface

  public :: eob_params_init
  interface
    function eob_params_init(params, nu) bind(c)
      import
      integer(c_int) :: eob_params_init
      type(eob_params), intent(inout) :: params
      real(c_double), value :: nu
    end function
  end interface

  public :: eob_params_set_spin
  interface
    function eob_params_set_spin(params, spin, error) bind(c)
      import
      integer(c_int32_t) :: eob_params_set_spin
      type(eob_params), intent(inout) :: params
      real(c_double), value :: spin
      type(rwz_error), intent(inout) :: error
    end function
  end interface

  public :: eob_rhs
  interface
    function eob_rhs(t, y, dydt, params) bind(c)
      import
      integer(c_int) :: eob_rhs
      real(c_double), value :: t
      real(c_double), intent(in) :: y(*)
      real(c_double), intent(inout) :: dydt(*)
      type(c_ptr), value :: params
    end function
  end interface

  public :: eob_initial_data
  interface
    function eob_initial_data(params, r0, y, error) bind(c)
      import
      integer(c_int32_t) :: eob_initial_data
      type(eob_params), intent(in) :: params
      real(c_double), value :: r0
      real(c_double), intent(inout) :: y(4)
      type(rwz_error), intent(inout) :: error
    end function
  end interface

  public :: eob_eccentric_data
  interface
    function eob_eccentric_data(params, p, e, y, error) bind(c)
      import
      integer(c_int32_t) :: eob_eccentric_data
      type(eob_params), intent(in) :: params
      real(c_double), value :: p
      real(c_double), value :: e
      real(c_double), intent(inout) :: y(4)
      type(rwz_error), intent(inout) :: error
    end function
  end interface

  public :: eob_encounter_data
  interface
    function eob_encounter_data(params, energy, angular_momentum, r0, y, error) bind(c)
      import
      integer(c_int32_t) :: eob_encounter_data
      type(eob_params), intent(in) :: params
      real(c_double), value :: energy
      real(c_double), value :: angular_momentum
      real(c_double), value :: r0
      real(c_double), intent(inout) :: y(4)
      type(rwz_error), intent(inout) :: error
    end function
  end interface

  public :: eob_reduced_flux
  interface
    function eob_reduced_flux(params, y, fhat, error) bind(c)
      import
      integer(c_int32_t) :: eob_reduced_flux
      type(eob_params), intent(in) :: params
      real(c_double), intent(in) :: y(4)
      real(c_double), intent(inout) :: fhat
      type(rwz_error), intent(inout) :: error
    end function
  end interface

  public :: eob_strain
  interface
    function eob_strain(params, l, m, y, strain, error) bind(c)
      import
      integer(c_int32_t) :: eob_strain
      type(eob_params), intent(in) :: params
      integer(c_int32_t), value :: l
      integer(c_int32_t), value :: m
      real(c_double), intent(in) :: y(4)
      real(c_double), intent(inout) :: strain(2)
      type(rwz_error), intent(inout) :: error
    end function
  end interface

  public :: eob_rho
  interface
    function eob_rho(params, l, m, r0, rho, error) bind(c)
      import
      integer(c_int32_t) :: eob_rho
      type(eob_params), intent(in) :: params
      integer(c_int32_t), value :: l
      integer(c_int32_t), value :: m
      real(c_double), value :: r0
      real(c_double), intent(inout) :: rho
      type(rwz_error), intent(inout) :: error
    end function
  end interface

  public :: eob_exact_rho
  interface
    function eob_exact_rho(l, m, r0, energy_flux, rho, error) bind(c)
      import
      integer(c_int32_t) :: eob_exact_rho
      integer(c_int32_t), value :: l
      integer(c_int32_t), value :: m
      real(c_double), value :: r0
      real(c_double), value :: energy_flux
      real(c_double), intent(inout) :: rho
      type(rwz_error), intent(inout) :: error
    end function
  end interface

  public :: rwz_grid
  interface
    function rwz_grid(solver, quantity, values, length, error) bind(c)
      import
      integer(c_int32_t) :: rwz_grid
      type(c_ptr), value :: solver
      integer(c_int32_t), value :: quantity
      real(c_double), intent(inout) :: values(*)
      integer(c_int64_t), value :: length
      type(rwz_error), intent(inout) :: error
    end function
  end interface

  public :: rwz_field_index
  interface
    function rwz_field_index(solver, l, m, field, error) bind(c)
      import
      integer(c_int32_t) :: rwz_field_index
      type(c_ptr), value :: solver
      integer(c_int32_t), value :: l
      integer(c_int32_t), value :: m
      integer(c_int64_t), intent(inout) :: field
      type(rwz_error), intent(inout) :: error
    end function
  end interface

  public :: rwz_get_field
  interface
    function rwz_get_field(solver, field, psi, pi, length, error) bind(c)
      import
      integer(c_int32_t) :: rwz_get_field
      type(c_ptr), value :: solver
      integer(c_int64_t), value :: field
      real(c_double), intent(inout) :: psi(*)
      real(c_double), intent(inout) :: pi(*)
      integer(c_int64_t), value :: length
      type(rwz_error), intent(inout) :: error
    end function
  end interface

  public :: rwz_set_field
  interface
    function rwz_set_field(solver, field, psi, pi, length, error) bind(c)
      import
      integer(c_int32_t) :: rwz_set_field
      type(c_ptr), value :: solver
      integer(c_int64_t), value :: field
      real(c_double), intent(in) :: psi(*)
      real(c_double), intent(in) :: pi(*)
      integer(c_int64_t), value :: length
      type(rwz_error), intent(inout) :: error
    end function
  end interface

  public :: rwz_get_potential
  interface
    function rwz_get_potential(solver, l, m, potential, length, error) bind(c)
      import
      integer(c_int32_t) :: rwz_get_potential
      type(c_ptr), value :: solver
      integer(c_int32_t), value :: l
      integer(c_int32_t), value :: m
      real(c_double), intent(inout) :: potential(*)
      integer(c_int64_t), value :: length
      type(rwz_error), intent(inout) :: error
    end function
  end interface

  public :: rwz_set_potential
  interface
    function rwz_set_potential(solver, l, m, potential, length, growth_rate, &
        error) bind(c)
      import
      integer(c_int32_t) :: rwz_set_potential
      type(c_ptr), value :: solver
      integer(c_int32_t), value :: l
      integer(c_int32_t), value :: m
      real(c_double), intent(in) :: potential(*)
      integer(c_int64_t), value :: length
      real(c_double), intent(inout) :: growth_rate
      type(rwz_error), intent(inout) :: error
    end function
  end interface

  public :: rwz_orbit_set_spin
  interface
    function rwz_orbit_set_spin(orbit, spin, error) bind(c)
      import
      integer(c_int32_t) :: rwz_orbit_set_spin
      type(rwz_orbit), intent(inout) :: orbit
      real(c_double), value :: spin
      type(rwz_error), intent(inout) :: error
    end function
  end interface

  public :: rwz_orbit_duration
  interface
    function rwz_orbit_duration(orbit, duration, error) bind(c)
      import
      integer(c_int32_t) :: rwz_orbit_duration
      type(rwz_orbit), intent(in) :: orbit
      real(c_double), intent(inout) :: duration
      type(rwz_error), intent(inout) :: error
    end function
  end interface

  public :: rwz_orbit_period
  interface
    function rwz_orbit_period(orbit, period, error) bind(c)
      import
      integer(c_int32_t) :: rwz_orbit_period
      type(rwz_orbit), intent(in) :: orbit
      real(c_double), intent(inout) :: period
      type(rwz_error), intent(inout) :: error
    end function
  end interface

  public :: rwz_read
  interface
    function rwz_read(solver, observer, rstar, l, m, wave, &
        error) bind(c)
      import
      integer(c_int32_t) :: rwz_read
      type(c_ptr), value :: solver
      integer(c_int32_t), value :: observer
      real(c_double), value :: rstar
      integer(c_int32_t), value :: l
      integer(c_int32_t), value :: m
      type(rwz_wave), intent(inout) :: wave
      type(rwz_error), intent(inout) :: error
    end function
  end interface

  public :: rwz_sample
  interface
    function rwz_sample(solver, observer, rstar, time, waves, wave_count, &
        error) bind(c)
      import
      integer(c_int32_t) :: rwz_sample
      type(c_ptr), value :: solver
      integer(c_int32_t), value :: observer
      real(c_double), value :: rstar
      real(c_double), value :: time
      type(rwz_wave), intent(inout) :: waves(*)
      integer(c_int64_t), value :: wave_count
      type(rwz_error), intent(inout) :: error
    end function
  end interface

  public :: rwz_sample_until
  interface
    function rwz_sample_until(solver, observer, rstar, time, error) bind(c)
      import
      integer(c_int32_t) :: rwz_sample_until
      type(c_ptr), value :: solver
      integer(c_int32_t), value :: observer
      real(c_double), value :: rstar
      real(c_double), intent(inout) :: time
      type(rwz_error), intent(inout) :: error
    end function
  end interface

  public :: rwz_solver_size
  interface
    function rwz_solver_size(config, modes, mode_count, memory_size, error) bind(c)
      import
      integer(c_int32_t) :: rwz_solver_size
      type(rwz_config), intent(in) :: config
      integer(c_int32_t), intent(in) :: modes(*)
      integer(c_int64_t), value :: mode_count
      integer(c_int64_t), intent(inout) :: memory_size
      type(rwz_error), intent(inout) :: error
    end function
  end interface

  public :: rwz_solver_init
  interface
    function rwz_solver_init(memory, memory_size, config, modes, mode_count, solver, &
        error) bind(c)
      import
      integer(c_int32_t) :: rwz_solver_init
      type(c_ptr), value :: memory
      integer(c_int64_t), value :: memory_size
      type(rwz_config), intent(in) :: config
      integer(c_int32_t), intent(in) :: modes(*)
      integer(c_int64_t), value :: mode_count
      type(c_ptr), intent(inout) :: solver
      type(rwz_error), intent(inout) :: error
    end function
  end interface

  public :: rwz_solver_info
  interface
    function rwz_solver_info(solver, info, error) bind(c)
      import
      integer(c_int32_t) :: rwz_solver_info
      type(c_ptr), value :: solver
      type(rwz_info), intent(inout) :: info
      type(rwz_error), intent(inout) :: error
    end function
  end interface

  public :: rwz_solver_config
  interface
    function rwz_solver_config(solver, config, modes, mode_count, error) bind(c)
      import
      integer(c_int32_t) :: rwz_solver_config
      type(c_ptr), value :: solver
      type(rwz_config), intent(inout) :: config
      integer(c_int32_t), intent(inout) :: modes(*)
      integer(c_int64_t), value :: mode_count
      type(rwz_error), intent(inout) :: error
    end function
  end interface

  public :: rwz_source_times
  interface
    function rwz_source_times(solver, times, length, error) bind(c)
      import
      integer(c_int32_t) :: rwz_source_times
      type(c_ptr), value :: solver
      real(c_double), intent(inout) :: times(*)
      integer(c_int64_t), value :: length
      type(rwz_error), intent(inout) :: error
    end function
  end interface

  public :: rwz_step
  interface
    function rwz_step(solver, drive, values, length, error) bind(c)
      import
      integer(c_int32_t) :: rwz_step
      type(c_ptr), value :: solver
      integer(c_int32_t), value :: drive
      real(c_double), intent(in) :: values(*)
      integer(c_int64_t), value :: length
      type(rwz_error), intent(inout) :: error
    end function
  end interface

  public :: rwz_step_along
  interface
    function rwz_step_along(solver, worldline, error) bind(c)
      import
      integer(c_int32_t) :: rwz_step_along
      type(c_ptr), value :: solver
      type(c_ptr), value :: worldline
      type(rwz_error), intent(inout) :: error
    end function
  end interface

  public :: rwz_save
  interface
    function rwz_save(solver, buffer, buffer_size, error) bind(c)
      import
      integer(c_int32_t) :: rwz_save
      type(c_ptr), value :: solver
      type(c_ptr), value :: buffer
      integer(c_int64_t), value :: buffer_size
      type(rwz_error), intent(inout) :: error
    end function
  end interface

  public :: rwz_restore_size
  interface
    function rwz_restore_size(snapshot, snapshot_size, memory_size, error) bind(c)
      import
      integer(c_int32_t) :: rwz_restore_size
      type(c_ptr), value :: snapshot
      integer(c_int64_t), value :: snapshot_size
      integer(c_int64_t), intent(inout) :: memory_size
      type(rwz_error), intent(inout) :: error
    end function
  end interface

  public :: rwz_restore
  interface
    function rwz_restore(memory, memory_size, snapshot, snapshot_size, backend, solver, &
        error) bind(c)
      import
      integer(c_int32_t) :: rwz_restore
      type(c_ptr), value :: memory
      integer(c_int64_t), value :: memory_size
      type(c_ptr), value :: snapshot
      integer(c_int64_t), value :: snapshot_size
      integer(c_int32_t), value :: backend
      type(c_ptr), intent(inout) :: solver
      type(rwz_error), intent(inout) :: error
    end function
  end interface

  public :: rwz_status_message
  interface
    function rwz_status_message(status) bind(c)
      import
      type(c_ptr) :: rwz_status_message
      integer(c_int32_t), value :: status
    end function
  end interface

  public :: rwz_version
  interface
    function rwz_version() bind(c)
      import
      type(c_ptr) :: rwz_version
    end function
  end interface

  public :: rwz_worldline_size
  interface
    function rwz_worldline_size(rows, memory_size, error) bind(c)
      import
      integer(c_int32_t) :: rwz_worldline_size
      integer(c_int64_t), value :: rows
      integer(c_int64_t), intent(inout) :: memory_size
      type(rwz_error), intent(inout) :: error
    end function
  end interface

  public :: rwz_worldline_init_orbit
  interface
    function rwz_worldline_init_orbit(memory, memory_size, orbit, start_time, worldline, error) bind(c)
      import
      integer(c_int32_t) :: rwz_worldline_init_orbit
      type(c_ptr), value :: memory
      integer(c_int64_t), value :: memory_size
      type(rwz_orbit), intent(in) :: orbit
      real(c_double), value :: start_time
      type(c_ptr), intent(inout) :: worldline
      type(rwz_error), intent(inout) :: error
    end function
  end interface

  public :: rwz_worldline_init_table
  interface
    function rwz_worldline_init_table(memory, memory_size, t, r, phi, rows, &
        rstar, rstar_length, p_rstar, p_rstar_length, p_phi, p_phi_length, &
        worldline, error) bind(c)
      import
      integer(c_int32_t) :: rwz_worldline_init_table
      type(c_ptr), value :: memory
      integer(c_int64_t), value :: memory_size
      real(c_double), intent(in) :: t(*)
      real(c_double), intent(in) :: r(*)
      real(c_double), intent(in) :: phi(*)
      integer(c_int64_t), value :: rows
      real(c_double), intent(in) :: rstar(*)
      integer(c_int64_t), value :: rstar_length
      real(c_double), intent(in) :: p_rstar(*)
      integer(c_int64_t), value :: p_rstar_length
      real(c_double), intent(in) :: p_phi(*)
      integer(c_int64_t), value :: p_phi_length
      type(c_ptr), intent(inout) :: worldline
      type(rwz_error), intent(inout) :: error
    end function
  end interface

  public :: rwz_worldline_init_kerr_table
  interface
    function rwz_worldline_init_kerr_table(memory, memory_size, spin, t, r, phi, &
        rows, worldline, error) bind(c)
      import
      integer(c_int32_t) :: rwz_worldline_init_kerr_table
      type(c_ptr), value :: memory
      integer(c_int64_t), value :: memory_size
      real(c_double), value :: spin
      real(c_double), intent(in) :: t(*)
      real(c_double), intent(in) :: r(*)
      real(c_double), intent(in) :: phi(*)
      integer(c_int64_t), value :: rows
      type(c_ptr), intent(inout) :: worldline
      type(rwz_error), intent(inout) :: error
    end function
  end interface

  public :: rwz_worldline_at
  interface
    function rwz_worldline_at(worldline, t, y, error) bind(c)
      import
      integer(c_int32_t) :: rwz_worldline_at
      type(c_ptr), value :: worldline
      real(c_double), value :: t
      real(c_double), intent(inout) :: y(4)
      type(rwz_error), intent(inout) :: error
    end function
  end interface

  public :: rwz_worldline_crossing
  interface
    function rwz_worldline_crossing(worldline, r, from, until, time, found, &
        error) bind(c)
      import
      integer(c_int32_t) :: rwz_worldline_crossing
      type(c_ptr), value :: worldline
      real(c_double), value :: r
      real(c_double), value :: from
      real(c_double), value :: until
      real(c_double), intent(inout) :: time
      integer(c_int32_t), intent(inout) :: found
      type(rwz_error), intent(inout) :: error
    end function
  end interface

  public :: rwz_table_info
  interface
    function rwz_table_info(table, duration, interpolation_error, error) bind(c)
      import
      integer(c_int32_t) :: rwz_table_info
      type(c_ptr), value :: table
      real(c_double), intent(inout) :: duration
      real(c_double), intent(inout) :: interpolation_error
      type(rwz_error), intent(inout) :: error
    end function
  end interface

  public :: rwz_table_force_ratio
  interface
    function rwz_table_force_ratio(table, force_ratio, error) bind(c)
      import
      integer(c_int32_t) :: rwz_table_force_ratio
      type(c_ptr), value :: table
      real(c_double), intent(inout) :: force_ratio
      type(rwz_error), intent(inout) :: error
    end function
  end interface

  public :: rwz_particle_info
  interface
    function rwz_particle_info(y, r, energy, frequency, error) bind(c)
      import
      integer(c_int32_t) :: rwz_particle_info
      real(c_double), intent(in) :: y(4)
      real(c_double), intent(inout) :: r
      real(c_double), intent(inout) :: energy
      real(c_double), intent(inout) :: frequency
      type(rwz_error), intent(inout) :: error
    end function
  end interface

  public :: rwz_tortoise
  interface
    function rwz_tortoise(r, rstar, error) bind(c)
      import
      integer(c_int32_t) :: rwz_tortoise
      real(c_double), value :: r
      real(c_double), intent(inout) :: rstar
      type(rwz_error), intent(inout) :: error
    end function
  end interface

  public :: rwz_radius
  interface
    function rwz_radius(rstar, r, error) bind(c)
      import
      integer(c_int32_t) :: rwz_radius
      real(c_double), value :: rstar
      real(c_double), intent(inout) :: r
      type(rwz_error), intent(inout) :: error
    end function
  end interface

  public :: rwz_kerr_tortoise
  interface
    function rwz_kerr_tortoise(spin, r, rstar, error) bind(c)
      import
      integer(c_int32_t) :: rwz_kerr_tortoise
      real(c_double), value :: spin
      real(c_double), value :: r
      real(c_double), intent(inout) :: rstar
      type(rwz_error), intent(inout) :: error
    end function
  end interface

  public :: rwz_kerr_radius
  interface
    function rwz_kerr_radius(spin, rstar, r, error) bind(c)
      import
      integer(c_int32_t) :: rwz_kerr_radius
      real(c_double), value :: spin
      real(c_double), value :: rstar
      real(c_double), intent(inout) :: r
      type(rwz_error), intent(inout) :: error
    end function
  end interface

  !> The text of a C string: rwz_string(error%message), or rwz_string(rwz_status_message(status)).
  public :: rwz_string
  interface rwz_string
    module procedure string_from_characters, string_from_pointer
  end interface

contains

  function string_from_characters(characters) result(text)
    character(kind=c_char), intent(in) :: characters(*)
    character(len=:), allocatable :: text
    text = ''
    do while (characters(len(text) + 1) /= c_null_char)
      text = text//characters(len(text) + 1)
    end do
  end function

  function string_from_pointer(address) result(text)
    type(c_ptr), intent(in) :: address
    character(len=:), allocatable :: text
    character(kind=c_char), pointer :: characters(:)
    call c_f_pointer(address, characters, [huge(0)])
    text = string_from_characters(characters)
  end function

end module
