fn main() {
    express_codegen::Compiler::new()
        .file("library.exp")
        .embed_rule_text(true)
        .build_script("library.rs");
}
