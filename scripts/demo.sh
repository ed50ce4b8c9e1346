#!/usr/bin/env bash
# Two offline cheats, told with the real node and the real client. It fails if either story does not come true.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/env.sh
source scripts/nodes.sh
cd "$WORK"
export OVERDRAFT_PASSWORD=demo

chapter() { printf '\n== %s\n' "$*"; }

# quietly WHO ARGUMENTS…: runs the client, and shows its standard error only if it fails.
quietly() {
    local who=$1
    shift
    "$BIN/overdraft" --home "wallets/$who" --yes "$@" 2>errors || { cat errors >&2; return 1; }
}

# as WHO ARGUMENTS…: shows a command and all that it prints, and keeps that in the file `said`.
as() {
    local who=$1
    shift
    printf '\n%s$ overdraft %s\n' "$who" "$*"
    "$BIN/overdraft" --home "wallets/$who" --yes "$@" 2>&1 | tee said | sed -u '/…$/d; s/^/    /'
}

expect() { grep -qF "$1" said || { echo "The demo went wrong: expected \"$1\"" >&2; exit 1; }; }
declined() {
    local status=0
    as "$@" || status=$?
    [ "$status" = 3 ] || { echo "The demo went wrong: expected the sale to be declined" >&2; exit 1; }
}
field() { sed -n "s/.*\"$1\":\"\([^\"]*\)\".*/\1/p"; }

chapter "A development node starts, and six people make wallets"
start_node node 0 0 --dev
declare -A address
address[Alice]=$(quietly Alice --json init --url "$URL" --suri //Alice | field address)
for who in Bob Mallory Cafe Grocer Baker; do
    address[$who]=$(quietly "$who" --json init --url "$URL" | field address)
done
for who in Alice Bob Mallory Cafe Grocer Baker; do
    printf '    %-7s %s\n' "$who" "${address[$who]}"
    for other in "${!address[@]}"; do
        quietly "$who" contact add "$other" "${address[$other]}" >/dev/null
    done
done

chapter "Alice lends to Bob"
quietly Alice send --to Bob --amount 1 >/dev/null
as Alice loan offer --to Bob --amount 60 --for 30d --interest 0.5 -o offer.txt
printf '\nBob$ overdraft loan accept offer.txt\n'
quietly Bob loan accept offer.txt | sed 's/^/    /'
as Bob sync
expect "Registered a loan of 60"

chapter "Bob is given 30 to spend. The shops, which have no accounts yet, trust Alice and take snapshots"
# Bob has under one token left. Top that up to 30 and the 0.01 that keeps an account alive.
fraction=$(quietly Bob --json status | field free | cut -d . -f 2)000000000000
quietly Alice send --to Bob --amount "$((30010000000000 - 10#${fraction:0:12}))e-12" >/dev/null
quietly Bob sync >/dev/null &
helpers=($!)
for who in Cafe Grocer; do
    quietly "$who" trust add Alice >/dev/null
    quietly "$who" sync >/dev/null &
    helpers+=($!)
done
for id in "${helpers[@]}"; do wait "$id"; done
as Bob status

chapter "Everyone goes offline: the node is stopped"
stop_nodes

for who in Cafe Grocer; do
    chapter "Bob spends his 30 at the $who"
    as "$who" request 30 -o request.png
    as Bob pay request.png -o voucher.png
    as "$who" accept voucher.png
    expect "Accepted: 30 from Bob"
done

chapter "Back online: the Cafe is paid by Bob, and the Grocer from Alice's lock"
start_node node 0 0 --dev
as Cafe sync --url "$URL"
expect "30 from the payer's own coins, 0 on credit"
as Grocer sync --url "$URL"
expect "0 from the payer's own coins, 30 on credit"

chapter "Both shops have their money. Bob owes Alice the 30, and both settlements' fees"
quietly Bob sync --url "$URL" >/dev/null
as Bob status
expect "You owe"

chapter "That was luck: a third shop would have found the loan spent. Now Alice covers three shops, and vouches for Mallory"
printf 'payee,amount\nCafe,100\nGrocer,100\nBaker,100\n' >shops.csv
as Alice cover lock --csv shops.csv --for 30d --url "$URL"
as Alice cover invite --to Mallory --total 60 --allow Grocer=40 --for 30d -o invitation.txt
expect "60 to one member"
printf '\nMallory$ overdraft cover join invitation.txt\n'
quietly Mallory cover join invitation.txt | sed 's/^/    /'
as Mallory cover allow --payee Cafe --amount 20 --url "$URL"
expect "Registered you as a member"
expect "Free balance: 0."
declare -A before allowance=([Grocer]=40 [Cafe]=20)
for who in Cafe Grocer Baker; do
    quietly "$who" policy --guaranteed-only >/dev/null
    before[$who]=$(quietly "$who" --json sync --url "$URL" | field free)
done

chapter "Offline again. Mallory has no coins, and spends both her allowances"
stop_nodes
for who in Grocer Cafe; do
    quietly "$who" request "${allowance[$who]}" -o request.png >/dev/null
    quietly Mallory pay request.png -o "$who.png" >/dev/null
    as "$who" accept "$who.png"
    expect "Accepted: ${allowance[$who]} from Mallory. Guaranteed in full."
done

chapter "She tries the third shop, which cannot know of the other two, and need not"
quietly Baker request 60 -o request.png >/dev/null
quietly Mallory pay request.png -o Baker.png >/dev/null
declined Baker accept Baker.png
expect "At risk: all 60"

chapter "Back online, the Baker is first, and cashes the voucher that it declined. Her total has nothing left for it"
start_node node 0 0 --dev
quietly Alice send --to Baker --amount 1 --url "$URL" >/dev/null
quietly Baker accept Baker.png --force >/dev/null
as Baker sync --url "$URL"
expect "60 is still owed"

chapter "Each shop is paid what it was guaranteed. Alice, who vouched, loses one total"
for who in Cafe Grocer; do
    as "$who" sync --url "$URL"
    expect "Settled ${allowance[$who]} from Mallory"
    after=$(quietly "$who" --json status | field free)
    gain="$after - ${before[$who]} > ${allowance[$who]} - 0.01"
    awk "BEGIN { exit !($gain) }" || { echo "The demo went wrong: $who has $after" >&2; exit 1; }
done
quietly Alice sync --url "$URL" >/dev/null
as Alice cover status
expect "owes 60"
