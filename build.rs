//! Compiles `shaders/` to SPIR-V, and turns each `layout.glsl` into Rust, so that what the host
//! and the shaders share is written once.

use std::error::Error;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

use glslang::include::{IncludeHandler, IncludeResult, IncludeType};
use glslang::{
    Compiler, CompilerOptions, ShaderInput, ShaderSource, ShaderStage, SpirvVersion, Target,
    VulkanVersion,
};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() {
    println!("cargo::rerun-if-changed=shaders");
    if let Err(error) = build() {
        error.to_string().lines().for_each(|line| println!("cargo::error={line}"));
    }
}

/// For `shaders/GROUP/` it writes `GROUP.rs`, which holds the layout and a constant for each
/// shader: `dot.vert` becomes `DOT_VERT`. That of a compute shader is a pair, whose second is
/// compiled with `WIDE` defined.
fn build() -> Result<()> {
    let out = PathBuf::from(env::var("OUT_DIR")?);
    for folder in sorted_entries(Path::new("shaders"))?.iter().filter(|path| path.is_dir()) {
        let group = file_name(folder);
        let mut rust = translate_layout(&folder.join("layout.glsl"))?;
        for path in sorted_entries(folder)? {
            let stage = match path.extension().and_then(|extension| extension.to_str()) {
                Some("comp") => ShaderStage::Compute,
                Some("vert") => ShaderStage::Vertex,
                Some("frag") => ShaderStage::Fragment,
                _ => continue,
            };
            let variant = |label: &str, defines: &str| -> Result<String> {
                let binary = format!("{group}.{}{label}.spv", file_name(&path));
                let words = compile(&path, stage, defines)?;
                let bytes: Vec<u8> = words.iter().flat_map(|word| word.to_le_bytes()).collect();
                fs::write(out.join(&binary), bytes)?;
                Ok(format!("include_bytes!({binary:?})"))
            };
            let (name, plain) =
                (file_name(&path).replace('.', "_").to_uppercase(), variant("", "")?);
            if matches!(stage, ShaderStage::Compute) {
                let wide = variant(".wide", "#define WIDE\n")?;
                writeln!(rust, "pub const {name}: [&[u8]; 2] = [{plain}, {wide}];")?;
            } else {
                writeln!(rust, "pub const {name}: &[u8] = {plain};")?;
            }
        }
        fs::write(out.join(format!("{group}.rs")), rust)?;
    }
    Ok(())
}

fn sorted_entries(folder: &Path) -> Result<Vec<PathBuf>> {
    let entries = fs::read_dir(folder)?.map(|entry| Ok(entry?.path()));
    let mut paths = entries.collect::<Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}

fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// Resolves includes against the folder of the shader being compiled.
struct Includes<'a>(&'a Path);

impl IncludeHandler for Includes<'_> {
    fn include(&mut self, _: IncludeType, name: &str, _: &str, _: usize) -> Option<IncludeResult> {
        let path = self.0.with_file_name(name);
        Some(IncludeResult { data: fs::read_to_string(&path).ok()?, name: portable(&path) })
    }
}

fn portable(path: &Path) -> String {
    path.to_string_lossy().replace('\\', "/")
}

fn compile(path: &Path, stage: ShaderStage, defines: &str) -> Result<Vec<u32>> {
    // The line directive makes messages name the file.
    let source = ShaderSource::from(format!(
        "{}{defines}#line 1 \"{}\"\n{}",
        include_str!("shaders/preamble.glsl"),
        portable(path),
        fs::read_to_string(path)?
    ));
    let target =
        Target::Vulkan { version: VulkanVersion::Vulkan1_2, spirv_version: SpirvVersion::SPIRV1_5 };
    let options = CompilerOptions { target, ..CompilerOptions::default() };
    let mut includes = Includes(path);
    let compiler = Compiler::acquire().ok_or("glslang did not start")?;
    ShaderInput::new(&source, stage, &options, None::<&[(&str, Option<&str>)]>, Some(&mut includes))
        .and_then(|input| compiler.create_shader(input)?.compile())
        .map_err(|error| format!("{}: {error}", path.display()).into())
}

/// A layout file holds one constant, struct opening, member or struct end a line. Shaders declare
/// their blocks `scalar`, which lays members out as `repr(C)` does. A constant marked
/// `// shaders only` is left out.
fn translate_layout(path: &Path) -> Result<String> {
    let mut rust = String::new();
    for (index, line) in fs::read_to_string(path)?.lines().enumerate() {
        let code = line.split("//").next().unwrap_or_default();
        let words: Vec<&str> =
            code.split([' ', ';', '[', ']']).filter(|word| !word.is_empty()).collect();
        let unknown = || format!("{}:{}: cannot translate this to Rust", path.display(), index + 1);
        let host = |kind| host_type(kind).ok_or_else(unknown);
        match words[..] {
            [] => {}
            ["const", ..] if line.ends_with("// shaders only") => {}
            ["const", kind, name, "=", ref value @ ..] => {
                let value = value.join(" ").replace('u', "");
                writeln!(rust, "pub const {name}: {} = {value};", host(kind)?)?;
            }
            ["struct", name, "{"] => writeln!(
                rust,
                "impl Default for {name} {{ fn default() -> Self {{ bytemuck::Zeroable::zeroed() }} }} \
                 #[repr(C)] #[derive(Clone, Copy, Debug, PartialEq, bytemuck::Pod, \
                 bytemuck::Zeroable)] pub struct {name} {{"
            )?,
            ["}"] => rust.push_str("}\n"),
            [kind, name] => writeln!(rust, "pub {name}: {},", host(kind)?)?,
            [kind, name, count] => {
                let cast = if count.parse::<usize>().is_ok() { "" } else { " as usize" };
                writeln!(rust, "pub {name}: [{}; {count}{cast}],", host(kind)?)?;
            }
            _ => return Err(unknown().into()),
        }
    }
    Ok(rust)
}

fn host_type(glsl: &str) -> Option<String> {
    Some(match glsl.split_once("vec") {
        Some(("", size)) => format!("[f32; {size}]"),
        Some(("u", size)) => format!("[u32; {size}]"),
        Some(("i", size)) => format!("[i32; {size}]"),
        _ => match glsl {
            "float" => "f32".into(),
            "uint" => "u32".into(),
            "int" => "i32".into(),
            "mat4" => "[[f32; 4]; 4]".into(),
            _ if glsl.starts_with(char::is_uppercase) => glsl.into(),
            _ => return None,
        },
    })
}
