#!/usr/bin/env bash
# Completes the image's file system in the given folder: a shell and the usual tools, which
# Testcontainers and health checks run, and only the libraries that they and the server need.
set -euo pipefail
out=$1

mkdir -p "$out"/{usr/lib,usr/lib64,tmp,home/mssql,opt/mssql/bin,docker-entrypoint-initdb.d,var/opt/mssql/{backup,data}}
for folder in bin lib lib64; do
    ln -s "usr/$folder" "$out/$folder"
done

cp /bin/bash /bin/busybox /usr/bin/find "$out/usr/bin/"
for applet in $(busybox --list); do
    [ -e "$out/usr/bin/$applet" ] || ln -s busybox "$out/usr/bin/$applet"
done
ldd "$out"/usr/bin/{hopsql,bash,busybox,find} | grep -o '[[:space:]]/[^ ]*' | sort -u | while read -r library; do
    install -D "$library" "$out/usr${library#/usr}"
done
for package in bash busybox findutils libc6 libselinux1 libpcre2-8-0 libtinfo6 gcc-*-base; do
    for copyright in /usr/share/doc/$package/copyright; do
        install -D -m 644 "$copyright" "$out$copyright"
    done
done

# Entry-point scripts written for SQL Server's image start it by this path.
printf '#!/bin/sh\nexec hopsql serve\n' >"$out/opt/mssql/bin/sqlservr"
chmod +x "$out/opt/mssql/bin/sqlservr"

printf 'root:x:0:0::/:/bin/bash\nmssql:x:10001:0::/home/mssql:/bin/bash\n' >"$out/etc/passwd"
printf 'root:x:0:\n' >"$out/etc/group"
chmod 1777 "$out/tmp"
chown -R 10001:0 "$out/home/mssql" "$out/var/opt/mssql"
chmod -R g+w "$out/home/mssql" "$out/var/opt/mssql"
