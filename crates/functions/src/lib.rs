//! Built-in functions, each declared once.
