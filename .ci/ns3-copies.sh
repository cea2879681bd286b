# shellcheck shell=bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Gets the copies of ns-3 that CI tests on. Each is kept for the next run.

# Unpacks Debian's ns-3 source into the given directory, without changing the system's apt sources.
unpack_debian_ns3_source() {
    [[ ! -d $1 ]] || return 0
    local work=$1.partial options
    rm -rf "$work"
    mkdir -p "$work/lists/partial" "$work/sources"
    # shellcheck disable=SC2016 # apt expands these
    apt-get indextargets --format '$(REPO_URI) $(RELEASE) $(COMPONENT)' 'Origin: Debian' \
        'Component: main' | sort -u |
        sed 's|^|deb-src [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] |' \
            >"$work/sources.list"
    options=(-qq -o "Dir::Etc::SourceList=$work/sources.list" -o "Dir::Cache=$work"
        -o "Dir::Etc::SourceParts=$work/sources" -o "Dir::State::Lists=$work/lists")
    apt-get "${options[@]}" update
    (cd "$work" && apt-get "${options[@]}" source ns3)
    mv "$work"/ns3-*/ns-3.* "$1"
    rm -rf "$work"
}

# Installs PyPI's ns-3.44, and what the Python example needs, in this virtual environment.
install_ns3_wheel() {
    [[ -x $1/bin/pip ]] || python3 -m venv "$1"
    # pip compiles parts of cppyy, which is faster without debugging information.
    CFLAGS=-g0 CXXFLAGS=-g0 "$1/bin/pip" install --quiet --only-binary ns3 ns3==3.44.post0 \
        cppyy==3.5.0 pandas==3.1.2 matplotlib==3.11.2 numpy==2.4.6
}
