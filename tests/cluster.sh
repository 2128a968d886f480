#!/usr/bin/env bash
# Runs the warehouse on a real S3 server and the queries on a real Ballista cluster, all on loopback.
#
# usage: tests/cluster.sh [BINARY]    BINARY is built with `--features cluster`; by default this builds it
# needs: moto_server on PATH (pip install -r tests/requirements.txt), python3 and curl
set -euo pipefail
project=$(cd "$(dirname "$0")/.." && pwd)
if (($# == 0)); then
    cargo build --locked --features cluster --manifest-path "$project/Cargo.toml" --target-dir "$project/target/cluster"
fi
binary=$(realpath "${1:-$project/target/cluster/debug/tallyhouse}")
samples=$project/sample-data/t2s
work=$(mktemp -d)
started=()
passed=0

clean_up() {
    local status=$?
    ((status == 0)) || tail -n 15 "$work"/*.log >&2
    kill -KILL "${started[@]}" 2>/dev/null || true
    wait 2>/dev/null
    rm -rf "$work"
    echo "$passed passed, $((status != 0)) failed"
}
trap clean_up EXIT
cd "$work"

fail() { echo "FAILED: $*" >&2; exit 1; }
pass() { echo "ok: $*"; passed=$((passed + 1)); }

start() { # NAME COMMAND...
    "${@:2}" >"$1.log" 2>&1 &
    started+=($!)
    disown
}

await() { # COMMAND...
    for _ in $(seq 600); do
        "$@" >/dev/null 2>&1 && return
        sleep 0.05
    done
    fail "gave up waiting for: $*"
}

is_open() { (exec 3<>"/dev/tcp/127.0.0.1/$1"); }
tasks_of() { grep -c 'Execute task' "$1.log" || true; }

read -r s3 scheduler closed port_a control_a port_b control_b < <(python3 "$project/tests/cluster/ports.py" 7)

# With an endpoint and keys given, nothing looks for an instance-metadata address.
unset "${!AWS_@}"
export AWS_ENDPOINT_URL=http://127.0.0.1:$s3 AWS_REGION=us-east-1 AWS_EC2_METADATA_DISABLED=true
export AWS_ACCESS_KEY_ID=tester AWS_SECRET_ACCESS_KEY=never-print-this AWS_SESSION_TOKEN=never-print-this-either
export AWS_CONFIG_FILE=/dev/null AWS_SHARED_CREDENTIALS_FILE=/dev/null NO_PROXY=127.0.0.1 no_proxy=127.0.0.1
export TALLYHOUSE_WAREHOUSE=s3://tallyhouse/some/prefix TMPDIR=$work
cluster=(--cluster "df://127.0.0.1:$scheduler" --threads 2)

start s3 moto_server --host 127.0.0.1 --port "$s3"
start scheduler "$binary" cluster scheduler --listen "127.0.0.1:$scheduler" --executor-timeout 5
await is_open "$scheduler"
executor=(cluster executor --scheduler "df://127.0.0.1:$scheduler" --threads 1)
start a "$binary" "${executor[@]}" --listen "127.0.0.1:$port_a" --control-port "$control_a"
start b "$binary" "${executor[@]}" --listen "127.0.0.1:$port_b" --control-port "$control_b"
declare -A process=([a]=${started[-2]} [b]=${started[-1]})
await curl --silent --fail --request PUT "$AWS_ENDPOINT_URL/tallyhouse"
await grep -q 'registration succeed' a.log
await grep -q 'registration succeed' b.log

# Two days of the sample data keep this quick. Each loader takes half of every table's rows, so they collide.
mkdir one two
for file in "$samples"/*.csv; do
    python3 "$project/tests/cluster/halve.py" "$file" one two 2026-03-23 2026-03-24
done
"$binary" load one 2>one.log &
loader=$!
"$binary" load two 2>two.log
wait "$loader"
"$binary" --warehouse local load one two 2>local.log
[[ $("$binary" history --table snapshots --format csv | grep -c ',load,') == 2 ]] || fail "there are not two snapshots"
pass "two loaders at once both commit to S3"

compared=$(python3 "$project/tests/cluster/compare.py" "$binary" local "${cluster[@]}")
pass "$compared"
if (($(tasks_of a) == 0 || $(tasks_of b) == 0)); then fail "an executor did no work"; fi
pass "both executors worked: $(tasks_of a) and $(tasks_of b) tasks"
compared=$(python3 "$project/tests/cluster/shapes.py" "$binary" local "${cluster[@]}")
pass "$compared"
grep -q 'GET .*\.parquet.* 206 ' s3.log || fail "no byte range was read"
pass "reports read byte ranges"

nines=$(printf '9%.0s' {1..38})
if "$binary" sql "SELECT sum(CASE WHEN isin <> '' THEN CAST('$nines' AS DECIMAL(38, 0)) END) FROM instructions" \
    "${cluster[@]}" >overflow.out 2>overflow.log; then fail "an overflow gave a figure"; fi
grep -qi overflow overflow.log || fail "the overflow was not named"
pass "an overflow is an error on the cluster"

if "$binary" sql "SELECT 1" --cluster "df://127.0.0.1:$closed" 2>unreachable.log; then fail "no scheduler, yet a result"; fi
grep -q 'cannot be reached' unreachable.log || fail "the unreachable scheduler was not named"
pass "an unreachable scheduler is an error"

# The second stage has one task for each day, and one of them is slow. Losing its executor makes Ballista start
# the stage again, and count the other day twice unless we prevent it.
slow="SELECT count(*), sum(settled_amount),
             sum(CASE WHEN business_date = '2026-03-24' THEN length(regexp_replace(repeat(isin, 800), '.', 'xx', 'g')) END)
      FROM instructions JOIN settlement_days USING (business_date)"
"$binary" --warehouse local sql "$slow" --format csv >expected.csv 2>>local.log
declare -A seen=([a]=$(wc -l <a.log) [b]=$(wc -l <b.log))
find_the_slower() {
    for pair in a:b b:a; do
        tail -n "+$((seen[${pair%:*}] + 1))" "${pair%:*}.log" >recent
        if grep -q 'Finished task.*/2\.0/' recent; then slower=${pair#*:} && return; fi
    done
    return 1
}
timeout 120 "$binary" sql "$slow" --format csv "${cluster[@]}" >found.csv 2>lost.log &
query=$!
await find_the_slower
kill -KILL "${process[$slower]}"
wait "$query" || fail "the query did not outlive an executor"
cmp expected.csv found.csv || fail "a lost executor gave $(cat found.csv) in place of $(cat expected.csv)"
grep -q 'Withholding the result' scheduler.log || fail "the executor had no part in the query when it was killed"
pass "with an executor killed in mid-query, the other one gives the right result"
await grep -qi 'remov.* executor\|executor.*expired' scheduler.log
"$binary" sql "$slow" --format csv "${cluster[@]}" | cmp expected.csv || fail "the remaining executor gave another result"
pass "the remaining executor carries on"

{
    "$binary" delete holds --all
    "$binary" restore 2
    "$binary" vacuum --keep 1
    "$binary" verify
    "$binary" status
    "$binary" export exported --table parties
} >upkeep.log 2>&1
grep -q 'no damage' upkeep.log || fail "verify did not pass"
pass "delete, restore, vacuum, verify, status and export work on S3"

if grep -l never-print-this ./*.log; then fail "a secret reached a log"; fi
pass "no secret reached output or logs"
