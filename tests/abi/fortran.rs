//! The Fortran module and the FORTRAN 77 include file that the header implies.

use crate::header::{Item, Variable, struct_size};

const NOTICE: &str =
    "Generated from rwz.h, which documents every name; `make headers` rewrites it.";

const STRINGS: &str = "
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
";

fn is_opaque(base: &str) -> bool {
    ["void", "rwz_solver", "rwz_worldline"].contains(&base)
}

fn type_of(base: &str) -> String {
    match base {
        "double" => "real(c_double)".into(),
        "char" => "character(kind=c_char)".into(),
        "int" | "int32_t" | "int64_t" => format!("integer(c_{base})"),
        _ if is_opaque(base) => "type(c_ptr)".into(),
        _ => format!("type({base})"),
    }
}

fn shaped(variable: &Variable) -> String {
    match variable.extent.as_deref() {
        Some("") => format!("{}(*)", variable.name),
        Some(extent) => format!("{}({extent})", variable.name),
        None => variable.name.clone(),
    }
}

fn argument(variable: &Variable) -> String {
    let references = variable.pointers + usize::from(variable.extent.is_some())
        - usize::from(is_opaque(&variable.base));
    let passing = match (references, variable.is_const) {
        (0, _) => "value",
        (_, true) => "intent(in)",
        // A call that fails leaves its outputs alone, which intent(out) would not allow.
        _ => "intent(inout)",
    };
    format!("      {}, {passing} :: {}\n", type_of(&variable.base), shaped(variable))
}

pub fn module(items: &[Item]) -> String {
    let (mut declarations, mut interfaces) = (String::new(), String::new());
    for item in items {
        match item {
            Item::Constant { name, value } => {
                declarations +=
                    &format!("  integer(c_int32_t), parameter, public :: {name} = {value}\n");
            }
            Item::Struct { name, fields } => {
                declarations += &format!("\n  type, bind(c), public :: {name}\n");
                for field in fields {
                    let initial = match (&*field.name, &*field.base) {
                        ("size", _) => struct_size(items, name).to_string(),
                        (_, "char") => "c_null_char".into(),
                        (_, "rwz_orbit") => "rwz_orbit()".into(),
                        _ => "0".into(),
                    };
                    declarations +=
                        &format!("    {} :: {} = {initial}\n", type_of(&field.base), shaped(field));
                }
                declarations += "  end type\n";
            }
            Item::Function { result, arguments } => {
                let (name, names) = (
                    &result.name,
                    arguments.iter().map(|own| own.name.as_str()).collect::<Vec<_>>(),
                );
                let names: Vec<String> = names.chunks(6).map(|line| line.join(", ")).collect();
                let returned = type_of(if result.pointers > 0 { "void" } else { &result.base });
                interfaces += &format!(
                    "\n  public :: {name}\n  interface\n    function {name}({}) bind(c)\n",
                    names.join(", &\n        ")
                );
                interfaces += &format!("      import\n      {returned} :: {name}\n");
                interfaces += &(arguments.iter().map(argument).collect::<String>()
                    + "    end function\n  end interface\n");
            }
        }
    }
    let opening = "! Handles and memory are type(c_ptr), and each type starts out with its size set.\n\
                   module rwz\n  use, intrinsic :: iso_c_binding\n  implicit none\n  private\n";
    format!("! {NOTICE}\n{opening}\n{declarations}{interfaces}{STRINGS}")
}

pub fn constants(items: &[Item]) -> String {
    let lines = items.iter().filter_map(|item| match item {
        Item::Constant { name, value } => {
            Some(format!("      INTEGER {name}\n      PARAMETER ({name} = {value})\n"))
        }
        _ => None,
    });
    let host_source = "      INTEGER RWZ_ORBIT_HOST_SOURCE\n      PARAMETER (RWZ_ORBIT_HOST_SOURCE = -1)\n      \
                       INTEGER RWZ_ORBIT_HOST_DATA\n      PARAMETER (RWZ_ORBIT_HOST_DATA = -2)\n      \
                       INTEGER RWZ_FOLLOW\n      PARAMETER (RWZ_FOLLOW = 256)\n      \
                       INTEGER RWZ_SPINNING\n      PARAMETER (RWZ_SPINNING = 512)\n";
    format!("! {}\n{}{host_source}", NOTICE.replace("; ", ";\n! "), lines.collect::<String>())
}
