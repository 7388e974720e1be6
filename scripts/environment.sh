# Sourced by the other scripts. `environment NAME ARGS...` makes .venv-NAME in the checkout, runs
# `pip install ARGS...` in it unless that has been done for the present setup.cfg, and puts it on the PATH.
cd "$(dirname "${BASH_SOURCE[0]}")/.."

find_python() {
    local candidate
    for candidate in "${PYTHON:-}" python3 python python3.14 python3.13 python3.12 python3.11; do
        if "$candidate" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
            echo "$candidate"
            return
        fi
    done
    echo "ies_sim needs Python 3.11 or later. Install it, or name it in the variable PYTHON." >&2
    return 1
}

environment() {
    local folder="$PWD/.venv-$1" python wanted
    shift
    wanted="$folder $* $(cksum < setup.cfg)"
    if [ "$(cat "$folder/installed" 2>/dev/null)" != "$wanted" ]; then
        python=$(find_python)
        echo "Installing into $folder (once; a few minutes)" >&2
        "$python" -m venv --clear "$folder"
        "$folder"/[bS]*/python -m pip install --quiet --disable-pip-version-check "$@"
        echo "$wanted" > "$folder/installed"
    fi
    # The programs are in bin, or in Scripts on Windows.
    PATH="$(echo "$folder"/[bS]*):$PATH"
}
