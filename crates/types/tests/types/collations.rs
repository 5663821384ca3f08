//! What each collation takes for equal, and its order. The equalities are those recorded from SQL Server in
//! mirek/bitsql; the order of punctuation is our reading of SQL Server.

use hopsql_types::{Coercibility, Collation, SqlType};

use crate::samples::collation;

fn wide(name: &str) -> Collation {
    SqlType::NVARCHAR_MAX.with_collation(collation(name)).collation
}

fn narrow(name: &str) -> Collation {
    SqlType::VARCHAR_MAX.with_collation(collation(name)).collation
}

/// Checks a chain such as `a < b = B`, in which `␣` is a space.
fn assert_chain(collation: Collation, chain: &str) {
    let words: Vec<String> = chain.split(' ').map(|word| word.replace('␣', " ")).collect();
    for link in words.windows(3).step_by(2) {
        let sign = ["<", "=", ">"][(collation.compare(&link[0], &link[2]) as i8 + 1) as usize];
        assert_eq!(sign, link[1], "{:?} and {:?} in {collation}", link[0], link[2]);
    }
}

#[test]
fn the_default_for_nvarchar() {
    let default = wide("SQL_Latin1_General_CP1_CI_AS");
    assert_chain(
        default,
        "␣ = \0 = 😀 < ! < _ < + < 0 < 10 < 9 < a = A␣␣ = Ａ < á < à < ab < a-c < ae = æ < b",
    );
    assert_chain(
        default,
        "coop < co-op < cop < e < é = e\u{301} < i < İ < ı < ss = ß < z < σ = Σ = ς < ж = Ж < あ = ア < 中",
    );
    assert_chain(default, "a < a\t < a\u{200B}");
}

#[test]
fn the_default_for_varchar() {
    let default = narrow("SQL_Latin1_General_CP1_CI_AS");
    assert_chain(
        default,
        "\0 < \t < ␣ < ! < + < - < _ < 0 < a\t < a = A␣ < à < á < a-c < ab < co-op < coop < ss < ß < z",
    );
}

#[test]
fn sensitivities() {
    assert_chain(wide("Latin1_General_CS_AS"), "a < A < á < Á < b < σ < Σ < あ = ア");
    assert_chain(narrow("SQL_Latin1_General_CP1_CS_AS"), "A < a < Á < á < B");
    assert_chain(wide("Latin1_General_CI_AI"), "Łódź = lodz < résumé = RESUME");
    assert_chain(wide("Latin1_General_CI_AS_KS_WS"), "a < ａ < あ < ア");
    assert_chain(wide("Latin1_General_100_CI_AS"), "␣ < z < 中 < 😀 < 😁");
}

#[test]
fn binary_collations() {
    assert_chain(wide("Latin1_General_BIN2"), "B < a\0 < a = a␣␣ < ÿ < € < 😀 < \u{E000}");
    assert_chain(narrow("Latin1_General_BIN2"), "z < € < ÿ");
    assert_chain(narrow("Latin1_General_100_BIN2_UTF8"), "ÿ < € < \u{E000} < 😀");
}

#[test]
fn names() {
    for known in Collation::all() {
        assert_eq!(Collation::from_name(&known.name().to_lowercase()), Ok(known));
    }
    let number = |name| Collation::from_name(name).unwrap_err().number;
    assert_eq!(
        ["nonsense", "Latin1_General_100_CI_AS_UTF8", "Japanese_CI_AS"].map(number),
        [448, 448, 40517]
    );
}

#[test]
fn precedence() {
    use Coercibility::{Default, Explicit, Implicit, None};
    let combine =
        |left, right| Coercibility::combine((Collation::DEFAULT, left), (Collation::BIN2, right), "add");
    assert_eq!(combine(Default, Implicit), Ok((Collation::BIN2, Implicit)));
    assert_eq!(combine(Explicit, None), Ok((Collation::DEFAULT, Explicit)));
    assert_eq!(combine(Implicit, Implicit).unwrap().1, None);
    assert_eq!(combine(Explicit, Explicit).unwrap_err().number, 468);
}

#[test]
fn text_keeps_room_when_it_becomes_utf8() {
    let utf8 = collation("Latin1_General_100_BIN2_UTF8");
    let types = [
        SqlType::char(2),
        SqlType::varchar(4000),
        SqlType::VARCHAR_MAX,
        SqlType::nvarchar(2),
        SqlType::varchar(2).with_collation(utf8),
    ];
    assert_eq!(
        types.map(|ty| ty.recollated(utf8).to_string()),
        ["varchar(6)", "varchar(8000)", "varchar(max)", "nvarchar(2)", "varchar(2)"]
    );
}

#[test]
fn cyrillic_and_greek() {
    let (cyrillic, greek) = (narrow("Cyrillic_General_CI_AI"), narrow("Greek_CI_AS"));
    assert_chain(cyrillic, "z < а = А < е = ё < ж < и < иб < й = Й < йа < я");
    assert_chain(greek, "α = Α < ά < β < σ = ς < ω");
    assert_chain(narrow("Cyrillic_General_BIN2"), "Ё < ё < А < я");
    assert_eq!((&*cyrillic.encode("Яé€中"), &*greek.encode("ΩЯ")), (&b"\xDFe\x88?"[..], &b"\xD9?"[..]));
    assert_eq!(cyrillic.decode(b"\xDF"), "Я");
    assert_eq!(cyrillic.to_tds(), [0x19, 0x04, 0xF0, 0, 0]);
}
