# shellcheck shell=bash
# Starts nodes on loopback in a temporary folder, $WORK. However the script ends, it stops them and removes that.

WORK=$(mktemp -d)
NODES=()

stop_nodes() {
    local id
    for id in "${NODES[@]}"; do
        kill "$id" 2>/dev/null || true
        wait "$id" 2>/dev/null || true
    done
    NODES=()
}

trap 'trap "" INT TERM HUP; stop_nodes; rm -rf "$WORK"' EXIT
trap 'exit 130' INT
trap 'exit 143' TERM HUP

# start_node NAME P2P_PORT RPC_PORT FLAGS…: sets URL once the node answers. A port of 0 means any free one.
start_node() {
    local name=$1 p2p_port=$2 rpc_port=$3 address='' log=$WORK/$1.log
    shift 3
    : >"$log"
    "$BIN/overdraft-node" --base-path "$WORK/$name" --listen-addr "/ip4/127.0.0.1/tcp/$p2p_port" --rpc-port "$rpc_port" \
        --reserved-only --no-mdns --no-telemetry --no-prometheus "$@" >"$log" 2>&1 &
    NODES+=($!)
    while [ -z "$address" ]; do
        if ! kill -0 "${NODES[-1]}" 2>/dev/null; then
            echo "The node $name stopped:" >&2
            tail -n 20 "$log" >&2
            exit 1
        fi
        sleep 0.2
        address=$(sed -n 's/.*JSON-RPC server: addr=\(127\.0\.0\.1:[0-9]*\).*/\1/p' "$log")
    done
    export URL=ws://$address
}
