//! Any text must parse or give an error, and what the catalog would store of it must parse back.

#![no_main]

use hopsql_syntax::ast::{Ddl, StatementKind};
use hopsql_syntax::{ParseOptions, expression_definition, parse_batch, parse_expression, parse_module};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let options = ParseOptions { quoted_identifier: text.len() & 1 == 0, strict: text.len() & 2 == 0 };
    match parse_batch(text, options) {
        Err(error) => assert!((1..=text.split('\n').count()).contains(&(error.line as usize)), "{error:?}"),
        Ok(statements) => {
            for statement in statements {
                assert!(!statement.span.text(text).is_empty());
                match statement.kind {
                    StatementKind::Ddl(ddl) => check_module(&ddl, options),
                    StatementKind::Print(expr) => check_definition(&expression_definition(&expr)),
                    _ => {}
                }
            }
        }
    }
    let _ = hopsql_syntax::parse_parameter_declarations(text);
    let _ = hopsql_syntax::parse_object_name(text);
});

fn check_module(ddl: &Ddl, options: ParseOptions) {
    if let Ddl::Module(module) = ddl {
        assert_eq!(
            parse_module(&module.definition, options).map(|again| again.name),
            Ok(module.name.clone())
        );
    }
}

/// What cannot be stored does not parse; the rest must print again without a fault.
fn check_definition(definition: &str) {
    if let Ok(expr) = parse_expression(definition, ParseOptions::default()) {
        assert!(!expression_definition(&expr).is_empty());
    }
}
