# Sourced with $root and $extras set. Puts a virtual environment with those extras on the PATH,
# making it first if it is missing or its requirements have changed.
venv="$root/.venv"
requirements=$({ echo "$root"; cat "$root/pyproject.toml" "$root/constraints.txt"; } | cksum)
stamp="$venv/installed-$extras-${requirements%% *}"

if [ ! -f "$stamp" ]; then
    python=
    for candidate in ${PYTHON:-} python3 python python3.13 python3.12 python3.11; do
        if "$candidate" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
            python=$candidate
            break
        fi
    done
    if [ -z "$python" ]; then
        echo "tablegen needs Python 3.11 or later; set PYTHON to its path" >&2
        exit 2
    fi
    echo "Installing tablegen[$extras] into $venv" >&2
    [ -x "$venv/bin/pip" ] || "$python" -m venv "$venv"
    # Unlike the flag -c, these variables also limit the tools that build the package: the first
    # in older versions of pip, the second in newer. They cannot hold a path with a space.
    (cd "$root" && PIP_CONSTRAINT=constraints.txt PIP_BUILD_CONSTRAINT=constraints.txt \
        "$venv/bin/python" -m pip install --quiet --disable-pip-version-check -e ".[$extras]" >&2)
    # An editable install leaves this undone, and Python may be set not to do it.
    "$venv/bin/python" -m compileall -q "$root/tablegen" >&2 || true
    touch "$stamp"
fi

PATH="$venv/bin:$PATH"
export PATH
