//! What the text means: precedence, constants, patterns, and the text that the catalog stores.

use hopsql_syntax::ast::*;
use hopsql_syntax::*;

use crate::parse;

fn expr(text: &str) -> Expr {
    parse_expression(text, ParseOptions::default()).unwrap_or_else(|error| panic!("{text}\n{error}"))
}

fn condition(text: &str) -> Condition {
    parse_condition(text, ParseOptions::default()).unwrap_or_else(|error| panic!("{text}\n{error}"))
}

fn select(text: &str) -> Select {
    let StatementKind::Select(query) = parse(text).remove(0).kind else { panic!("not a query: {text}") };
    query.body.first_select().clone()
}

/// From the documentation of operator precedence.
#[test]
fn operators_bind_as_in_sql_server() {
    for (text, grouped) in [
        ("a + b * c - d", "(a + (b * c)) - d"),
        ("a | b + c & d", "((a | b) + c) & d"),
        ("a / -b * c", "a / (-(b * c))"),
        ("a * -b + c", "(a * (-b)) + c"),
        ("~a * b", "(~a) * b"),
        ("a + b COLLATE c", "a + (b COLLATE c)"),
        ("a << 1 + 2", "LEFT_SHIFT(a, 1) + 2"),
        ("TRIM(TRAILING 'x' FROM a)", "RTRIM(a, 'x')"),
        ("IIF(a = 1, b, c)", "CASE WHEN a = 1 THEN b ELSE c END"),
        ("{fn MOD({fn LENGTH(a)}, 2)}", "LEN(a) % 2"),
    ] {
        assert_eq!(expr(text), expr(grouped), "{text}");
    }
    assert_eq!(condition("NOT a = 1 AND b = 2 OR c<@d"), condition("((NOT (a = 1)) AND b = 2) OR (c < @d)"));
}

#[test]
fn constants_have_their_t_sql_extent() {
    let text = |text: &str| text.to_owned();
    for (written, literal) in [
        ("007", Literal::Integer(7)),
        ("9223372036854775808", Literal::Decimal(text("9223372036854775808"))),
        (".50", Literal::Decimal(text(".50"))),
        ("1.e", Literal::Float(1.0)),
        ("25E-1", Literal::Float(2.5)),
        ("$12.50", Literal::Money(text("12.50"))),
        ("£-.5", Literal::Money(text("-.5"))),
        ("0X1aB", Literal::Binary(vec![1, 0xAB])),
        ("0x", Literal::Binary(Vec::new())),
        ("'it''s \\\r\nso\\'", Literal::String(text("it's so\\"))),
        ("n'é'", Literal::NationalString(text("é"))),
    ] {
        assert_eq!(expr(written).kind, ExprKind::Literal(literal), "{written}");
    }
}

#[test]
fn a_word_may_follow_a_constant_or_column_with_no_space() {
    for (tight, spaced) in
        [("1L", "1 L"), ("1Last", "1 Last"), ("x'a'", "x 'a'"), ("0x1G", "0x1 G"), ("@=1", "@ = 1")]
    {
        assert_eq!(select(&format!("SELECT {tight}")), select(&format!("SELECT {spaced}")));
    }
}

#[test]
fn quoted_identifier_changes_within_a_batch_but_not_within_a_module() {
    let is_string = |statement: &Statement| {
        matches!(&statement.kind, StatementKind::Print(Expr { kind: ExprKind::Literal(_), .. }))
    };
    let text = "PRINT \"a\" SET QUOTED_IDENTIFIER OFF PRINT \"a\"";
    assert_eq!(parse(text).iter().map(is_string).collect::<Vec<_>>(), [false, false, true]);
    let module = parse_module(&format!("CREATE PROC p AS {text}"), ParseOptions::default()).unwrap();
    assert!(matches!(module.kind, ModuleKind::Procedure(procedure) if !procedure.body.iter().any(is_string)));
}

#[test]
fn a_path_is_read_outwards_from_its_anchor_on_either_side() {
    let hops = |pattern: &str| match select(&format!("SELECT 1 WHERE MATCH(SHORTEST_PATH({pattern}))"))
        .filter
        .unwrap()
        .kind
    {
        ConditionKind::Match(terms) => match &terms[0] {
            MatchTerm::Path(path) => (path.anchor.clone(), path.hops.clone()),
            other => panic!("{other:?}"),
        },
        other => panic!("{other:?}"),
    };
    assert_eq!(hops("(c-(f)->b<-(e)-)+a"), hops("a(-(e)->b<-(f)-c)+"));
    assert_eq!(hops("a(<-(e)-b)+").1[0].direction, EdgeDirection::Backward);
}

#[test]
fn a_module_is_stored_as_the_statement_that_would_create_it() {
    for (text, stored) in [
        ("-- note\nalter view v as select 1 a", "-- note\nCREATE view v as select 1 a"),
        ("CREATE OR ALTER PROC p AS RETURN", "CREATE   PROC p AS RETURN"),
    ] {
        assert_eq!(parse_module(text, ParseOptions::default()).unwrap().definition, stored);
    }
}

/// The forms are our reading of what `sys.default_constraints` and `sys.check_constraints` show.
#[test]
fn definitions_take_the_catalog_s_normal_form_and_keep_it() {
    for (text, normal) in [
        ("0", "((0))"),
        ("(-1.5)", "((-1.5))"),
        ("N'it''s'", "(N'it''s')"),
        ("CURRENT_TIMESTAMP", "(getdate())"),
        ("a * b + c - (d - 1)", "(([a]*[b]+[c])-([d]-(1)))"),
        ("a / (-b) * c", "(([a]/( -[b]))*[c])"),
        ("CAST(a AS DECIMAL(5, 2))", "(CONVERT([decimal](5,2),[a]))"),
        ("DATEADD(dd, 1, a)", "(dateadd(day,(1),[a]))"),
        ("NEXT VALUE FOR dbo.s", "(NEXT VALUE FOR [dbo].[s])"),
        ("CASE WHEN a IS NULL THEN 1 END", "(case when [a] IS NULL then (1)  end)"),
    ] {
        assert_eq!(expression_definition(&expr(text)), normal);
        assert_eq!(expression_definition(&expr(normal)), normal);
    }
    for (text, normal) in [
        ("a > 0", "([a]>(0))"),
        ("a IN (1, 2) AND b LIKE 'x%'", "(([a]=(2) OR [a]=(1)) AND [b] like 'x%')"),
        ("a BETWEEN 1 AND 5 OR NOT (b = 1 OR c = 2)", "([a]>=(1) AND [a]<=(5) OR NOT ([b]=(1) OR [c]=(2)))"),
    ] {
        assert_eq!(condition_definition(&condition(text)), normal);
        assert_eq!(condition_definition(&condition(normal)), normal);
    }
    assert_eq!(
        filter_definition(&condition("a IN (1, 2) AND b IS NOT NULL")),
        "(([a] IN ((1), (2))) AND [b] IS NOT NULL)"
    );
}

#[test]
fn names_in_strings_split_at_dots_outside_brackets() {
    let shown = |text: &str| parse_object_name(text).map(|name| (name.database, name.schema, name.name));
    let some = |text: &str| Some(text.to_owned());
    assert_eq!(shown("dbo.Order Details"), Some((None, some("dbo"), "Order Details".to_owned())));
    assert_eq!(shown("d..[a.]]b]"), Some((some("d"), None, "a.]b".to_owned())));
    assert_eq!(shown(&quote_name("]\"[.")), Some((None, None, "]\"[.".to_owned())));
    for bad in ["", "a.", "[a", "[a]b", "a.b.c.d.e"] {
        assert_eq!(shown(bad), None, "{bad}");
    }
}

#[test]
fn parameter_declarations_may_be_empty() {
    assert_eq!(parse_parameter_declarations(" ").unwrap(), []);
    let declared = parse_parameter_declarations("@a int,@b AS nvarchar(max) OUTPUT").unwrap();
    assert_eq!((declared[1].data_type.size, declared[1].output), (TypeSize::Max, true));
}

#[test]
fn referenced_objects_are_not_the_batch_s_own_names() {
    let text = "WITH c AS (SELECT dbo.f(a) a FROM T) UPDATE x SET a = NEXT VALUE FOR s FROM t x, c, #temp, @v \
                INSERT other..u EXEC p";
    let names = referenced_objects(text, ParseOptions::default()).unwrap();
    assert_eq!(
        names.iter().map(ToString::to_string).collect::<Vec<_>>(),
        ["dbo.f", "other..u", "p", "s", "T"]
    );
}

#[test]
fn variables_are_listed_in_written_order() {
    assert_eq!(variable_names("UPDATE t SET a = @b /* @c */ WHERE '@d'<@a").unwrap(), ["@b", "@a"]);
}
