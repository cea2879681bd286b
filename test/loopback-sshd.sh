# shellcheck shell=bash
# SPDX-License-Identifier: GPL-2.0-or-later
# An sshd of a test's own on the loopback address, with new keys in ./sshd.

login=
sshd_process=

# An account such as nobody has no shell to log in to.
has_sshd() {
    [[ -x /usr/sbin/sshd ]] && command -v ssh >/dev/null &&
        ! getent passwd "$(id -u)" 2>/dev/null | grep -E '/(nologin|false)$' >/dev/null
}

# Sets login to what --sshlogin takes.
start_sshd() {
    local here=$PWD/sshd port
    port=$(python3 -c 'import socket as s; t = s.socket(); t.bind(("127.0.0.1", 0)); print(t.getsockname()[1])')
    mkdir "$here" && ssh-keygen -q -t ed25519 -N '' -f "$here/host" &&
        ssh-keygen -q -t ed25519 -N '' -f "$here/user" || return
    [[ $(id -u) != 0 ]] || mkdir -p /run/sshd # for root, sshd needs this empty folder
    printf '%s\n' "ListenAddress 127.0.0.1:$port" "HostKey $here/host" "PidFile none" \
        "AuthorizedKeysFile $here/user.pub" "AuthenticationMethods publickey" "StrictModes no" \
        >"$here/server"
    printf '%s\n' "HostName 127.0.0.1" "Port $port" "IdentityFile $here/user" "IdentitiesOnly yes" \
        "UserKnownHostsFile $here/known" "BatchMode yes" >"$here/client"
    echo "[127.0.0.1]:$port $(<"$here/host.pub")" >"$here/known"
    # shellcheck disable=SC2034 # for the caller
    login="ssh -F $here/client loopback"

    /usr/sbin/sshd -D -f "$here/server" -E "$here/log" &
    sshd_process=$!
    for _ in {1..100}; do
        grep -qs 'Server listening' "$here/log" && ssh -F "$here/client" loopback true && return
        sleep 0.1
    done
    cat "$here/log"
    return 1
}

stop_sshd() {
    [[ -z $sshd_process ]] || { kill "$sshd_process" && wait "$sshd_process"; }
    sshd_process=
}
