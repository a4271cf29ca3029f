# Sourced by run.sh and test.sh, in the checkout: installs what is missing, and enters its
# environment. That is .venv with the system's packages, or else .conda from conda-forge.

GMSH_LIBRARIES=(libGLU.so.1 libGL.so.1 libgomp.so.1 libXcursor.so.1 libXft.so.2 libXinerama.so.1 libXrender.so.1)
GMSH_PACKAGES=(libglu1-mesa libgl1 libgomp1 libxcursor1 libxft2 libxinerama1 libxrender1)

fail() {
    echo "cfdpipe: $*" >&2
    exit 1
}

# Sets `use_conda` if --conda is among the arguments, and leaves the others in `arguments`.
read_flags() {
    local word
    arguments=()
    for word in "$@"; do
        if [ "$word" = --conda ]; then use_conda=1; else arguments+=("$word"); fi
    done
}

first_on_path() {
    local name
    for name in "$@"; do command -v "$name" && return; done
    return 1
}

# Many clusters have sudo, and report whoever tries it without the right to.
can_use_apt() {
    command -v apt-get >/dev/null || return 1
    [ "$(id -u)" != 0 ] || return 0
    command -v sudo >/dev/null || return 1
    [[ " $(id -nG 2>/dev/null) " =~ \ (sudo|admin)\  ]] || sudo -n true 2>/dev/null
}

# Installs those of the Debian packages that are missing.
install_packages() {
    local missing=() sudo=() package
    for package in "$@"; do
        [ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null)" = installed ] ||
            missing+=("$package")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    [ "$(id -u)" = 0 ] || sudo=(sudo)
    echo "Installing system packages with ${sudo[*]:+sudo }apt-get: ${missing[*]}"
    "${sudo[@]}" apt-get update -qq || return
    "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

# Any arguments are tried first.
find_python() {
    local name
    for name in "$@" python3 python3.13 python3.12 python3.11; do
        if "$name" -c 'import sys, ensurepip; sys.exit(not (3, 11) <= sys.version_info < (3, 14))' \
            2>/dev/null; then
            echo "$name"
            return
        fi
    done
    return 1
}

# Prints what this machine lacks, separated by commas. With the argument `test`, for the tests too.
lacking() {
    local python found=() load='import ctypes, sys; [ctypes.CDLL(name) for name in sys.argv[1:]]'
    command -v checkMesh >/dev/null || found+=(OpenFOAM)
    if ! python=$(first_on_path .venv/bin/python || find_python); then
        found+=("Python 3.11 to 3.13")
    elif ! "$python" -c "$load" "${GMSH_LIBRARIES[@]}" 2>/dev/null; then
        found+=("gmsh's libraries (${GMSH_LIBRARIES[*]})")
    fi
    [ "$1" != test ] || command -v ccx >/dev/null || found+=(CalculiX)
    [ ${#found[@]} = 0 ] || printf '%s, ' "${found[@]}" | sed 's/, $//'
}

# The argument is an extra of pyproject.toml, or empty.
set_up() {
    local missing
    if [ -n "${use_conda:-}" ] || [ -d .venv/conda-meta ]; then
        set_up_conda "$1"
    elif can_use_apt || [ -z "${missing:=$(lacking "$1")}" ]; then
        set_up_venv "$1"
    elif first_on_path micromamba mamba conda >/dev/null; then
        echo "This machine lacks $missing, so conda-forge's are used."
        set_up_conda "$1"
    else
        fail "this machine lacks $missing. Put micromamba, mamba or conda on the PATH and run" \
            "this again, which needs no root. Or have an administrator install them."
    fi
    [ "$1" != test ] || first_on_path chromium chromium-browser >/dev/null ||
        echo "cfdpipe: the tests of the pages will fail until Chromium is on the PATH." >&2
    [ "$1" != test ] || first_on_path firefox-esr firefox >/dev/null ||
        echo "cfdpipe: a test of the report will fail until Firefox is on the PATH." >&2
}

set_up_venv() {
    local python packages=("${GMSH_PACKAGES[@]}")
    command -v checkMesh >/dev/null || packages+=(openfoam)
    [ "$1" != test ] || packages+=(calculix-ccx chromium firefox-esr)
    [ "$(uname -m)" = x86_64 ] || packages+=(python3-gmsh) # pip has gmsh only for x86-64
    if [ ! -x .venv/bin/python ]; then
        find_python >/dev/null || install_packages python3-venv
        python=$(find_python) || fail "Python 3.11, 3.12 or 3.13 is needed. Add --conda to get one."
        # The system's build is optimised, and takes a fifth less time than such as pyenv's.
        [ "$1" != test ] || python=$(find_python /usr/bin/python3)
        "$python" -m venv .venv
    fi
    # Side by side, with apt in the foreground, where sudo can ask for a password.
    install_python_packages .venv "$1" &
    local pip=$! failed=0
    if can_use_apt; then (install_packages "${packages[@]}") || failed=$?; fi
    wait "$pip"
    [ $failed = 0 ] || exit $failed
    PATH="$PWD/.venv/bin:$PATH"
}

set_up_conda() {
    local packages
    mapfile -t packages < <(sed -n 's/^  - //p' environment.yml)
    # A cluster's own OpenFOAM knows its network, so it is kept unless --conda asks for this one.
    if [ -z "${use_conda:-}" ] && [[ $(command -v checkMesh) = /* ]]; then
        mapfile -t packages < <(printf '%s\n' "${packages[@]}" | grep -v ^openfoam)
    fi
    [ "$1" != test ] || command -v ccx >/dev/null || packages+=(calculix)
    install_conda_packages "${packages[@]}"
    {
        printf 'export PATH=%q:"$PATH"\n' "$PWD/.conda/bin"
        [ ! -x .conda/bin/checkMesh ] || # those of another OpenFOAM would mislead this one
            echo unset WM_PROJECT_DIR WM_PROJECT_VERSION WM_LABEL_SIZE WM_PRECISION_OPTION FOAM_ETC
    } >.conda/bin/activate
    [ -e .venv ] || ln -s .conda .venv # so that it is entered in the same way on every machine
    source .conda/bin/activate
    install_python_packages .conda "$1"
}

install_conda_packages() {
    local tool action=create missing=() package
    for package in "$@"; do
        grep -qxF "$package" .conda/asked-for 2>/dev/null || missing+=("$package")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    tool=$(first_on_path micromamba mamba conda) ||
        fail "conda-forge's programs need micromamba, mamba or conda. Put one on the PATH."
    [ ! -d .conda/conda-meta ] || action=install
    echo "Installing from conda-forge into .conda: ${missing[*]}"
    "$tool" "$action" --quiet --yes --prefix "$PWD/.conda" --override-channels --channel conda-forge "$@"
    printf '%s\n' "${missing[@]}" >>.conda/asked-for
}

# The arguments are the environment's folder, and an extra of pyproject.toml or nothing.
install_python_packages() {
    local stamp="$1/installed-${2:-base}" wanted
    wanted=$(cat pyproject.toml constraints.txt <(pwd) | cksum)
    [ "$(cat "$stamp" 2>/dev/null)" != "$wanted" ] || return 0
    echo "Installing Python packages into $1"
    # The tests compile the modules that they use, which are few of those installed.
    "$1/bin/python" -m pip install --quiet ${2:+--no-compile} --constraint constraints.txt \
        --editable ".${2:+[$2]}"
    echo "$wanted" | tee "$1/installed-base" >"$stamp"
}
