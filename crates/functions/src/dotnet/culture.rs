//! The cultures that FORMAT and PARSE know.

use hopsql_types::errors::unsupported;
use hopsql_types::{Language, Result, Value};

use crate::errors;

/// In the currency and percent patterns `n` is the number and `$` the currency symbol. Names are joined by
/// commas, and days start with Monday.
pub(super) struct Culture {
    name: &'static str,
    lcid: i32,
    pub decimal: char,
    pub group: char,
    pub currency: &'static str,
    pub currency_digits: usize,
    /// For positive and for negative numbers.
    pub currency_patterns: [&'static str; 2],
    pub percent_pattern: &'static str,
    pub date_separator: char,
    pub short_date: &'static str,
    pub long_date: &'static str,
    pub short_time: &'static str,
    pub long_time: &'static str,
    pub month_day: &'static str,
    pub year_month: &'static str,
    pub am_pm: [&'static str; 2],
    pub months: &'static str,
    pub short_months: &'static str,
    pub days: &'static str,
    pub short_days: &'static str,
}

pub(super) const INVARIANT: Culture = Culture {
    name: "iv",
    lcid: 127,
    decimal: '.',
    group: ',',
    currency: "¤",
    currency_digits: 2,
    currency_patterns: ["$n", "($n)"],
    percent_pattern: "n %",
    date_separator: '/',
    short_date: "MM/dd/yyyy",
    long_date: "dddd, dd MMMM yyyy",
    short_time: "HH:mm",
    long_time: "HH:mm:ss",
    month_day: "MMMM dd",
    year_month: "yyyy MMMM",
    am_pm: ["AM", "PM"],
    months: "January,February,March,April,May,June,July,August,September,October,November,December",
    short_months: "Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec",
    days: "Monday,Tuesday,Wednesday,Thursday,Friday,Saturday,Sunday",
    short_days: "Mon,Tue,Wed,Thu,Fri,Sat,Sun",
};

/// What the cultures of the euro area mostly share.
const EURO: Culture = Culture {
    decimal: ',',
    group: '.',
    currency: "€",
    currency_patterns: ["n $", "-n $"],
    short_date: "dd/MM/yyyy",
    long_date: "dddd d MMMM yyyy",
    month_day: "d MMMM",
    year_month: "MMMM yyyy",
    am_pm: ["", ""],
    ..INVARIANT
};

const PORTUGUESE: Culture = Culture {
    percent_pattern: "n%",
    long_date: "dddd, d' de 'MMMM' de 'yyyy",
    month_day: "d' de 'MMMM",
    year_month: "MMMM' de 'yyyy",
    months: "janeiro,fevereiro,março,abril,maio,junho,julho,agosto,setembro,outubro,novembro,dezembro",
    short_months: "jan,fev,mar,abr,mai,jun,jul,ago,set,out,nov,dez",
    days: "segunda-feira,terça-feira,quarta-feira,quinta-feira,sexta-feira,sábado,domingo",
    short_days: "seg,ter,qua,qui,sex,sáb,dom",
    ..EURO
};

const EAST_ASIAN: Culture = Culture {
    currency: "¥",
    currency_patterns: ["$n", "-$n"],
    short_months: "1,2,3,4,5,6,7,8,9,10,11,12",
    percent_pattern: "n%",
    long_date: "yyyy'年'M'月'd'日'",
    short_time: "H:mm",
    long_time: "H:mm:ss",
    month_day: "M'月'd'日'",
    year_month: "yyyy'年'M'月'",
    ..INVARIANT
};

const CHINESE: Culture = Culture {
    short_date: "yyyy/M/d",
    am_pm: ["上午", "下午"],
    months: "一月,二月,三月,四月,五月,六月,七月,八月,九月,十月,十一月,十二月",
    short_months: "1月,2月,3月,4月,5月,6月,7月,8月,9月,10月,11月,12月",
    days: "星期一,星期二,星期三,星期四,星期五,星期六,星期日",
    short_days: "周一,周二,周三,周四,周五,周六,周日",
    ..EAST_ASIAN
};

/// The first culture of a language also serves the language's bare name.
static CULTURES: [Culture; 16] = [
    INVARIANT,
    Culture {
        name: "en-US",
        lcid: 1033,
        currency: "$",
        percent_pattern: "n%",
        short_date: "M/d/yyyy",
        long_date: "dddd, MMMM d, yyyy",
        short_time: "h:mm tt",
        long_time: "h:mm:ss tt",
        month_day: "MMMM d",
        year_month: "MMMM yyyy",
        ..INVARIANT
    },
    Culture {
        name: "en-GB",
        lcid: 2057,
        currency: "£",
        currency_patterns: ["$n", "-$n"],
        percent_pattern: "n%",
        short_date: "dd/MM/yyyy",
        long_date: "dd MMMM yyyy",
        month_day: "d MMMM",
        year_month: "MMMM yyyy",
        ..INVARIANT
    },
    Culture {
        name: "de-DE",
        lcid: 1031,
        date_separator: '.',
        short_date: "dd.MM.yyyy",
        long_date: "dddd, d. MMMM yyyy",
        month_day: "d. MMMM",
        months: "Januar,Februar,März,April,Mai,Juni,Juli,August,September,Oktober,November,Dezember",
        short_months: "Jan,Feb,Mrz,Apr,Mai,Jun,Jul,Aug,Sep,Okt,Nov,Dez",
        days: "Montag,Dienstag,Mittwoch,Donnerstag,Freitag,Samstag,Sonntag",
        short_days: "Mo,Di,Mi,Do,Fr,Sa,So",
        ..EURO
    },
    Culture {
        name: "fr-FR",
        lcid: 1036,
        group: '\u{A0}',
        months: "janvier,février,mars,avril,mai,juin,juillet,août,septembre,octobre,novembre,décembre",
        short_months: "janv.,févr.,mars,avr.,mai,juin,juil.,août,sept.,oct.,nov.,déc.",
        days: "lundi,mardi,mercredi,jeudi,vendredi,samedi,dimanche",
        short_days: "lun.,mar.,mer.,jeu.,ven.,sam.,dim.",
        ..EURO
    },
    Culture {
        name: "es-ES",
        lcid: 3082,
        long_date: "dddd, d' de 'MMMM' de 'yyyy",
        short_time: "H:mm",
        long_time: "H:mm:ss",
        month_day: "d' de 'MMMM",
        year_month: "MMMM' de 'yyyy",
        months: "enero,febrero,marzo,abril,mayo,junio,julio,agosto,septiembre,octubre,noviembre,diciembre",
        short_months: "ene.,feb.,mar.,abr.,may.,jun.,jul.,ago.,sep.,oct.,nov.,dic.",
        days: "lunes,martes,miércoles,jueves,viernes,sábado,domingo",
        short_days: "lu.,ma.,mi.,ju.,vi.,sá.,do.",
        ..EURO
    },
    Culture {
        name: "it-IT",
        lcid: 1040,
        percent_pattern: "n%",
        months: "gennaio,febbraio,marzo,aprile,maggio,giugno,luglio,agosto,settembre,ottobre,novembre,dicembre",
        short_months: "gen,feb,mar,apr,mag,giu,lug,ago,set,ott,nov,dic",
        days: "lunedì,martedì,mercoledì,giovedì,venerdì,sabato,domenica",
        short_days: "lun,mar,mer,gio,ven,sab,dom",
        ..EURO
    },
    Culture {
        name: "nl-NL",
        lcid: 1043,
        currency_patterns: ["$ n", "$ -n"],
        percent_pattern: "n%",
        date_separator: '-',
        short_date: "d-M-yyyy",
        months: "januari,februari,maart,april,mei,juni,juli,augustus,september,oktober,november,december",
        short_months: "jan,feb,mrt,apr,mei,jun,jul,aug,sep,okt,nov,dec",
        days: "maandag,dinsdag,woensdag,donderdag,vrijdag,zaterdag,zondag",
        short_days: "ma,di,wo,do,vr,za,zo",
        ..EURO
    },
    Culture { name: "pt-BR", lcid: 1046, currency: "R$", currency_patterns: ["$ n", "-$ n"], ..PORTUGUESE },
    Culture { name: "pt-PT", lcid: 2070, group: '\u{A0}', long_date: "d' de 'MMMM' de 'yyyy", ..PORTUGUESE },
    Culture {
        name: "sv-SE",
        lcid: 1053,
        group: '\u{A0}',
        currency: "kr",
        date_separator: '-',
        short_date: "yyyy-MM-dd",
        long_date: "'den 'd MMMM yyyy",
        month_day: "'den 'd MMMM",
        months: "januari,februari,mars,april,maj,juni,juli,augusti,september,oktober,november,december",
        short_months: "jan,feb,mar,apr,maj,jun,jul,aug,sep,okt,nov,dec",
        days: "måndag,tisdag,onsdag,torsdag,fredag,lördag,söndag",
        short_days: "mån,tis,ons,tor,fre,lör,sön",
        ..EURO
    },
    Culture {
        name: "da-DK",
        lcid: 1030,
        currency: "kr.",
        date_separator: '-',
        short_date: "dd-MM-yyyy",
        long_date: "d. MMMM yyyy",
        month_day: "d. MMMM",
        months: "januar,februar,marts,april,maj,juni,juli,august,september,oktober,november,december",
        short_months: "jan,feb,mar,apr,maj,jun,jul,aug,sep,okt,nov,dec",
        days: "mandag,tirsdag,onsdag,torsdag,fredag,lørdag,søndag",
        short_days: "ma,ti,on,to,fr,lø,sø",
        ..EURO
    },
    Culture {
        name: "ko-KR",
        lcid: 1042,
        currency: "₩",
        currency_digits: 0,
        date_separator: '-',
        short_date: "yyyy-MM-dd",
        long_date: "yyyy'년' MMMM d'일' dddd",
        short_time: "tt h:mm",
        long_time: "tt h:mm:ss",
        month_day: "MMMM d'일'",
        year_month: "yyyy'년' MMMM",
        am_pm: ["오전", "오후"],
        months: "1월,2월,3월,4월,5월,6월,7월,8월,9월,10월,11월,12월",
        days: "월요일,화요일,수요일,목요일,금요일,토요일,일요일",
        short_days: "월,화,수,목,금,토,일",
        ..EAST_ASIAN
    },
    Culture {
        name: "ja-JP",
        lcid: 1041,
        currency_digits: 0,
        short_date: "yyyy/MM/dd",
        am_pm: ["午前", "午後"],
        months: "1月,2月,3月,4月,5月,6月,7月,8月,9月,10月,11月,12月",
        days: "月曜日,火曜日,水曜日,木曜日,金曜日,土曜日,日曜日",
        short_days: "月,火,水,木,金,土,日",
        ..EAST_ASIAN
    },
    Culture { name: "zh-CN", lcid: 2052, currency_patterns: ["$n", "$-n"], ..CHINESE },
    Culture {
        name: "zh-TW",
        lcid: 1028,
        currency: "NT$",
        short_time: "tt hh:mm",
        long_time: "tt hh:mm:ss",
        short_months: CHINESE.months,
        short_days: "週一,週二,週三,週四,週五,週六,週日",
        ..CHINESE
    },
];

impl Culture {
    /// The culture that the argument names, or without one, that of the session's language.
    pub fn of(argument: Option<&Value>, language: Language) -> Result<&'static Culture> {
        let Some(argument) = argument else {
            let found = CULTURES.iter().find(|culture| culture.lcid == language.lcid());
            return found
                .ok_or_else(|| unsupported(format_args!("The culture of language {}", language.name())));
        };
        let name = argument.as_str().unwrap_or_default().replace('_', "-");
        let is_named = |known: &str| known.eq_ignore_ascii_case(&name);
        let found = CULTURES.iter().find(|culture| is_named(culture.name) || is_named(&culture.name[..2]));
        found.ok_or_else(|| match is_language_tag(&name) {
            true => unsupported(format_args!("Culture '{name}'")),
            false => errors::invalid_culture(argument),
        })
    }
}

fn is_language_tag(name: &str) -> bool {
    let mut parts = name.split('-');
    let is_language =
        |part: &str| (2..=3).contains(&part.len()) && part.bytes().all(|byte| byte.is_ascii_alphabetic());
    let is_subtag =
        |part: &str| (2..=8).contains(&part.len()) && part.bytes().all(|byte| byte.is_ascii_alphanumeric());
    parts.next().is_some_and(is_language) && parts.all(is_subtag)
}

/// One of a list of names, counted from 1.
pub(super) fn nth(names: &'static str, position: u32) -> &'static str {
    names.split(',').nth(position as usize - 1).unwrap_or_default()
}
