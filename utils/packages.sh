# shellcheck shell=bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Makes sure that packages are present. Everything is said on standard error.

say() {
    echo "markov-link: $*" >&2
}

die() {
    say "$@"
    exit 2
}

is_debian_like() {
    [[ -r /etc/debian_version ]] && command -v apt-get >/dev/null
}

can_include() {
    # shellcheck disable=SC2086 # the flags are separate words
    echo "#include <$1>" | "${CXX:-c++}" ${CXXFLAGS:-} -std=c++17 -M -MG -x c++ - 2>/dev/null |
        grep "/$1" >/dev/null # with -q, the compiler would die of a closed pipe
}

# Succeeds if what the Debian package provides is present, from whatever source.
has_package() {
    case $1 in
    g++) command -v "${CXX:-c++}" ;;
    gnuplot-nox) command -v gnuplot ;;
    ninja-build) command -v ninja ;;
    cmake | make | python3) command -v "$1" ;;
    parallel) parallel --version 2>&1 | grep '^GNU parallel' ;; # moreutils has one too
    libgsl-dev) [[ -n ${GSL_ROOT_DIR:-} ]] || command -v gsl-config ;;
    libns3-dev) can_include ns3/core-module.h ;;
    ns3) # Debian's CMake package names programs that are in this package, but does not depend on it
        ! is_debian_like || is_installed ns3 || { has_package libns3-dev && ! is_installed libns3-dev; }
        ;;
    *) is_installed "$1" ;;
    esac >/dev/null
}

is_installed() {
    [[ $(dpkg-query -W -f='${db:Status-Status}' "$1" 2>/dev/null) == installed ]]
}

describe_package() {
    case $1 in
    g++) echo "a C++17 compiler" ;;
    libgsl-dev) echo "the GNU Scientific Library, with its headers" ;;
    libns3-dev) echo "ns-3.37 or newer: install it, or name it with --ns3=TREE or --ns3-prefix=DIR" ;;
    parallel) echo "GNU parallel" ;;
    ns3) echo "ns-3's helper programs" ;;
    *) echo "$1" ;;
    esac
}

can_install() {
    is_debian_like && { [[ $(id -u) == 0 ]] || command -v sudo >/dev/null; }
}

as_root() {
    if [[ $(id -u) == 0 ]]; then "$@"; else sudo "$@"; fi
}

# Ubuntu 22.04 has ns-3.35: say so before a large download.
refuse_old_ns3_package() {
    local version
    version=$(LC_ALL=C apt-cache policy libns3-dev | sed -n 's/^ *Candidate: \([0-9]\)/\1/p')
    if [[ -z $version ]] || dpkg --compare-versions "$version" lt 3.37; then
        die "ns-3.37 or newer is needed, and this system offers ${version:-none}." \
            "Get an ns-3 source tree, and name it with --ns3=TREE."
    fi
}

# Installs the missing packages of those named, or lists them and stops.
# A name that ends in ? is installed along with others, but is not required.
require_packages() {
    local package missing=() wanted=()
    for package in "$@"; do
        if ! has_package "${package%\?}"; then
            wanted+=("${package%\?}")
            [[ $package == *\? ]] || missing+=("$package")
        fi
    done
    if ((${#missing[@]} == 0)); then
        # Never ask for a password only for what is optional.
        ((${#wanted[@]} > 0)) && is_debian_like && [[ $(id -u) == 0 ]] || return 0
    elif ! can_install; then
        say "please install what is missing:"
        for package in "${missing[@]}"; do
            echo "  - $(describe_package "$package")" >&2
        done
        if is_debian_like; then
            say "as root: apt-get install ${wanted[*]}"
        fi
        exit 2
    fi

    say "installing with apt-get: ${wanted[*]}"
    as_root apt-get update -qq >&2 || say "apt-get update failed; trying with the old lists"
    if [[ " ${wanted[*]} " == *" libns3-dev "* ]]; then
        refuse_old_ns3_package
    fi
    as_root env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -q --no-install-recommends "${wanted[@]}" >&2 </dev/null ||
        ((${#missing[@]} == 0)) || die "could not install ${wanted[*]}"
}
