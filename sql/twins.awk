# Joins the fragments into the install script, and adds the _text twin of each function that returns the user's ids.
#
# That is every C function with a source (a text argument without a default) and bigint among the columns of its
# RETURNS TABLE. The twin has the same arguments and C symbol, and text for bigint. It follows the function's COMMENT.
# A line "-- Own numbers: a, b" above the function names the bigint columns that hold no ids of the user's.

function with_text_ids(columns,    result, column, name) {
    result = ""
    while (match(columns, /[a-z_0-9]+ +bigint/)) {
        column = substr(columns, RSTART, RLENGTH)
        result = result substr(columns, 1, RSTART - 1)
        columns = substr(columns, RSTART + RLENGTH)
        name = substr(column, 1, index(column, " ") - 1)
        result = result (index(own_numbers, " " name ",") ? column : name " text")
    }
    return result columns
}

# Empty if the function has none.
function twin_of(declaration,    at, head, columns) {
    at = index(declaration, "RETURNS TABLE")
    if (!at || declaration !~ /MODULE_PATHNAME/)
        return ""
    head = substr(declaration, 1, at - 1)
    columns = with_text_ids(substr(declaration, at))
    if (head !~ / text[,)]/ || head columns == declaration)
        return ""
    sub(/\(/, "_text(", head)
    return head columns
}

function refuse_uncommented() {
    print "twins.awk: the COMMENT on " function_name " must follow its declaration" > "/dev/stderr"
    twin = ""
    exit 1
}

function end_statement() {
    if (twin != "") {
        if (statement !~ "^COMMENT ON FUNCTION " function_name "[ (\n]")
            refuse_uncommented()
        sub(function_name, "&_text", statement)
        sub(/'/, "'As " function_name ", with ids of any type, returned as text. '\n    '", statement)
        printf "\n%s%s", twin, statement
        twin = ""
    } else if (match(statement, /^CREATE FUNCTION staloc\.[a-z][a-z_0-9]*/)) {
        function_name = substr(statement, 1, RLENGTH)
        sub(/^CREATE FUNCTION /, "", function_name)
        twin = twin_of(statement)
        own_numbers = ""
    }
    statement = ""
}

{ print }
/^-- Own numbers:/ { own_numbers = substr($0, index($0, ":") + 1) "," }
/^--/ { next }
statement != "" || /^(CREATE|COMMENT ON) / { statement = statement $0 "\n" }
statement != "" && /;$/ { end_statement() }
END {
    if (twin != "")
        refuse_uncommented()
}
