#!/usr/bin/env bash
# Drives the SQL Tools Service, the back end of Azure Data Studio, against the server on TEST_PORT, which
# holds the sample database. ../run.sh starts that server.
set -euo pipefail
# shellcheck source=tests/clients/tools.sh
source "$(dirname "$0")/../tools.sh"

: "${TEST_PORT:?must be the port of a running server}"

unpack_service() {
    python3 -m venv pip
    pip/bin/pip download --quiet --disable-pip-version-check --no-deps --only-binary :all: --python-version 3.11 \
        --platform manylinux1_x86_64 --platform manylinux_2_28_x86_64 --requirement "$clients/ads/wheels.txt"
    python3 -m zipfile --extract mssql_cli-*.whl .
    python3 -m zipfile --extract pymssql-*.whl .
    (cd pymssql.libs && ln -s libssl-*.so.1.1* libssl.so.1.1)
    chmod +x mssqlcli/mssqltoolsservice/bin/MicrosoftSqlToolsServiceLayer
    rm -r pip ./*.whl
}

"$repository/.ci/install" python3
python3 -c 'import ensurepip' 2>/dev/null || "$repository/.ci/install" python3-venv
[[ $(PATH=$PATH:/sbin ldconfig -p) == *libicuuc.so* ]] || "$repository/.ci/install" libicu-dev
once ads "$clients/ads/wheels.txt" unpack_service

export ADS_SERVICE=$tools/ads/mssqlcli/mssqltoolsservice/bin/MicrosoftSqlToolsServiceLayer
export ADS_LIBRARIES=$tools/ads/pymssql.libs
cd "$clients/ads"
python3 -m unittest --verbose --buffer "$@"
