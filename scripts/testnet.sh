#!/usr/bin/env bash
# Four validators on loopback, until Ctrl-C. RPC_PORT and P2P_PORT are the first of four ports each.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/env.sh
source scripts/nodes.sh

NAMES=(alice bob charlie dave)
RPC_PORT=${RPC_PORT:-9944}
P2P_PORT=${P2P_PORT:-30333}

addresses=()
for index in "${!NAMES[@]}"; do
    peer=$("$BIN/overdraft-node" key generate-node-key --file "$WORK/${NAMES[index]}.key" 2>&1)
    addresses+=("/ip4/127.0.0.1/tcp/$((P2P_PORT + index))/p2p/$peer")
done

for index in "${!NAMES[@]}"; do
    name=${NAMES[index]}
    start_node "$name" $((P2P_PORT + index)) $((RPC_PORT + index)) --chain local "--$name" \
        --node-key-file "$WORK/$name.key" --reserved-nodes "${addresses[@]:0:index}" "${addresses[@]:index+1}"
    printf '%-8s %s  process %s  log %s\n' "$name" "$URL" "${NODES[-1]}" "$WORK/$name.log"
done
echo "Ctrl-C stops them and deletes the chain."
wait
