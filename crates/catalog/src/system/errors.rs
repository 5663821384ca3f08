//! The errors of the system views and functions.

hopsql_types::sql_errors! {
    argument_count(function, count) = 174, 15, 1, Scope, "The {function} function requires {count} argument(s).";
    argument_range(function, least, most) = 189, 15, 1, Scope,
        "The {function} function requires {least} to {most} arguments.";
    no_such_database(id) = 911, 16, 1, Transaction,
        "Database '{id}' does not exist. Make sure that the name is entered correctly.";
    database_access_denied(login, database) = 916, 14, 1, Batch,
        "The server principal \"{login}\" is not able to access the database \"{database}\" under the current \
         security context.";
    argument_type(argument, position, function) = 8116, 16, 1, Scope,
        "Argument data type {argument} is invalid for argument {position} of {function} function.";
}
