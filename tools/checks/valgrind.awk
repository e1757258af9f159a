# Prints the errors in valgrind's XML logs that have staloc in a stack, and fails if there are any.
# PostgreSQL has harmless reports of its own, such as writing the padding of a struct.

function content(line) { gsub(/^ *<[a-z]+>|<\/[a-z]+> *$/, "", line); return line }

/<error>/ { report = ""; is_ours = is_spurious = 0 }
/<(what|auxwhat|text)>/ { report = report content($0) "\n" }
/<frame>/ { frame = "" }
# Valgrind cannot see other processes write to the shared queue, and takes their messages for uninitialised.
/<fn>ReceiveSharedInvalidMessages</ && !is_ours && report ~ /uninitialised/ { is_spurious = 1 }
# The cache of regular expressions calls memmove, which the C library shares with memcpy when both are checked.
/<fn>RE_compile_and_cache</ && !is_ours && report ~ /overlap in memcpy_chk/ { is_spurious = 1 }
/<obj>.*\/staloc\.so</ { is_ours = 1 }
/<(fn|file|line)>/ { frame = frame " " content($0) }
/<\/frame>/ && frame { report = report "   " frame "\n" }
/<\/error>/ {
    if (!is_ours || is_spurious) others++
    else if (!seen[report]++) { ours++; print report }
}

END {
    printf "valgrind: %d errors in staloc, %d elsewhere, in %d processes\n", ours, others, ARGC - 1
    exit ours > 0
}
