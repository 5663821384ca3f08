//! SQL types, values, collations, conversions and numbered errors.
