# shellcheck shell=bash
# Sourced by other scripts: functions that install pinned tools under target/clients, once.

clients=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
repository=$(cd "$clients/../.." && pwd)
tools=${CARGO_TARGET_DIR:-$repository/target}/clients
export PYTHONDONTWRITEBYTECODE=1 NODE_PATH=$tools/node/node_modules

# once NAME PINS COMMAND...: runs the command in an empty $tools/NAME, unless it has for this PINS file.
once() {
    local folder=$tools/$1 pins=$2
    shift 2
    cmp -s "$pins" "$folder/.installed" && return
    echo "Installing what ${pins#"$repository"/} lists" >&2
    rm -rf "$folder"
    mkdir -p "$folder"
    (cd "$folder" && "$@" >&2)
    cp "$pins" "$folder/.installed"
}

# python_environment NAME REQUIREMENTS: makes $tools/NAME/bin/python.
python_environment() {
    "$repository/.ci/install" python3
    python3 -c 'import ensurepip' 2>/dev/null || "$repository/.ci/install" python3-venv
    once "$1" "$2" sh -c "python3 -m venv . && bin/pip install --quiet --disable-pip-version-check -r '$2'"
}

# pyodbc needs the driver manager, and Microsoft's driver the other two.
install_odbc_libraries() {
    local libraries
    libraries=$(PATH=$PATH:/sbin ldconfig -p)
    if [[ $libraries != *libodbc.so.2* || $libraries != *libltdl.so.7* || $libraries != *libgssapi_krb5.so.2* ]]; then
        "$repository/.ci/install" unixodbc libltdl7 libgssapi-krb5-2
    fi
}

install_python_clients() {
    install_odbc_libraries
    python_environment python "$clients/python/requirements.txt"
}

install_node_clients() {
    "$repository/.ci/install" npm
    once node "$clients/node/package-lock.json" \
        sh -c "cp '$clients'/node/package*.json . && npm ci --silent --no-audit --no-fund --ignore-scripts"
}

# Leaves the jars' class path in $tools/java/classpath.
install_java_clients() {
    command -v javac >/dev/null || "$repository/.ci/install" default-jdk-headless
    command -v mvn >/dev/null || "$repository/.ci/install" maven
    once java "$clients/java/pom.xml" mvn --quiet --batch-mode --file "$clients/java/pom.xml" \
        dependency:build-classpath -Dmdep.outputFile="$tools/java/classpath"
}

# Compiles into $tools/java/classes, with every warning an error.
compile_java() {
    install_java_clients
    rm -rf "$tools/java/classes"
    javac -Xlint:all,-path,-classfile -Werror -proc:none -encoding UTF-8 -d "$tools/java/classes" \
        -cp "$(cat "$tools/java/classpath")" "$clients"/java/*.java "$clients"/examples/*.java
}

# Builds $tools/sqlcmd/sqlcmd.
install_sqlcmd() {
    "$repository/.ci/install" go
    once sqlcmd "$clients/sqlcmd/go.sum" env CGO_ENABLED=0 \
        go -C "$clients/sqlcmd" build -o "$tools/sqlcmd/sqlcmd" github.com/microsoft/go-sqlcmd/cmd/modern
}

# lint_python FOLDER [PYTHON]: ruff on every file, and mypy on those that are not tests. PYTHON is the
# interpreter that has the packages which they import.
lint_python() {
    python_environment lint "$clients/lint-requirements.txt"
    local bin=$tools/lint/bin sources
    "$bin/ruff" check --quiet --no-cache --config "$clients/ruff.toml" "$1"
    "$bin/ruff" format --quiet --no-cache --config "$clients/ruff.toml" --diff "$1"
    mapfile -t sources < <(find "$1" -name '*.py' ! -name 'test_*' ! -name conftest.py ! -path '*/migrations/*')
    "$bin/mypy" --strict --ignore-missing-imports --cache-dir "$tools/lint/cache" \
        --python-executable "${2:-$bin/python}" "${sources[@]}"
}
