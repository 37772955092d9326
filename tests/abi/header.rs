//! Reads the declarations of the header, which cbindgen writes in a regular form.

/// A field or an argument.
pub struct Variable {
    pub is_const: bool,
    pub base: String,
    pub pointers: usize,
    pub name: String,
    /// What stands between the brackets of an array.
    pub extent: Option<String>,
}

pub enum Item {
    Constant { name: String, value: String },
    Struct { name: String, fields: Vec<Variable> },
    Function { result: Variable, arguments: Vec<Variable> },
}

impl Variable {
    fn parse(text: &str) -> Self {
        let (declaration, extent) = match text.split_once('[') {
            Some((before, after)) => (before, Some(after.trim().trim_end_matches(']').to_owned())),
            None => (text, None),
        };
        let spaced = declaration.replace('*', " ");
        let words: Vec<&str> = spaced.split_whitespace().filter(|&word| word != "struct").collect();
        let [.., base, name] = words[..] else { panic!("cannot read `{text}`") };
        let (is_const, pointers) = (words[0] == "const", text.matches('*').count());
        Self { is_const, base: base.into(), pointers, name: name.into(), extent }
    }

    fn type_name(&self) -> String {
        let (qualifier, stars) =
            (if self.is_const { "const " } else { "" }, "*".repeat(self.pointers));
        let extent = self.extent.as_ref().map(|extent| format!("[{extent}]")).unwrap_or_default();
        format!("{qualifier}{}{stars}{extent}", self.base)
    }

    /// The bytes of a field.
    fn bytes(&self, items: &[Item]) -> usize {
        let one = match &*self.base {
            "char" => 1,
            "int32_t" => 4,
            "int64_t" | "double" => 8,
            other => struct_size(items, other),
        };
        one * self.extent.as_ref().map_or(1, |extent| extent.parse().unwrap())
    }
}

/// No struct has padding, so this is its size on every platform. The C tests confirm that.
pub fn struct_size(items: &[Item], wanted: &str) -> usize {
    let size = items.iter().find_map(|item| match item {
        Item::Struct { name, fields } if name == wanted => {
            Some(fields.iter().map(|field| field.bytes(items)).sum())
        }
        _ => None,
    });
    size.unwrap_or_else(|| panic!("no struct {wanted}"))
}

pub fn parse(header: &str) -> Vec<Item> {
    let (_preamble, body) = header.split_once("#ifndef RWZ_H").unwrap();
    let (mut items, mut code) = (Vec::new(), String::new());
    for line in body.lines().map(str::trim).filter(|line| !line.starts_with("//")) {
        match line.split_whitespace().collect::<Vec<_>>()[..] {
            ["#define", name, value] => {
                items.push(Item::Constant { name: name.into(), value: value.into() })
            }
            _ if line.starts_with('#') || line.contains("extern \"C\"") => {}
            _ => code += &format!("{line} "),
        }
    }
    let list = |text: &str, separator| {
        text.split(separator)
            .map(str::trim)
            .filter(|&part| !["", "void"].contains(&part))
            .map(Variable::parse)
            .collect()
    };
    let mut rest = code.trim();
    while let Some(end) = rest.find([';', '{']) {
        let (statement, after) = (&rest[..end], &rest[end + 1..]);
        rest = after;
        if let Some((head, arguments)) = statement.trim().trim_end_matches(')').split_once('(') {
            items.push(Item::Function {
                result: Variable::parse(head),
                arguments: list(arguments, ','),
            });
        } else if let Some((body, after)) =
            after.split_once('}').filter(|_| statement.ends_with(' '))
        {
            let (name, after) = after.split_once(';').unwrap();
            items.push(Item::Struct { name: name.trim().into(), fields: list(body, ';') });
            rest = after;
        }
    }
    items
}

/// A line for each fact that compiled programs rely on.
pub fn listing(items: &[Item]) -> Vec<String> {
    let mut lines = Vec::new();
    for item in items {
        match item {
            Item::Constant { name, value } => lines.push(format!("{name} = {value}")),
            Item::Struct { name, fields } => {
                let mut offset = 0;
                for field in fields {
                    lines.push(format!("{name}.{} at {offset}: {}", field.name, field.type_name()));
                    offset += field.bytes(items);
                }
                lines.push(format!("{name} accepts size {offset}"));
            }
            Item::Function { result, arguments } => {
                let types: Vec<String> = arguments.iter().map(Variable::type_name).collect();
                lines.push(format!(
                    "{}({}) -> {}",
                    result.name,
                    types.join(", "),
                    result.type_name()
                ));
            }
        }
    }
    lines
}
