//! The real runtime, run natively in this process.
//!
//! Blocks go through the runtime's APIs. `Executive` is generic, so calling that would compile every pallet again here.

use crate::history::{Block as PastBlock, History};
use codec::Encode;
use offline_client::{
    chain::calls::{self, Binding},
    keys::{Key, Scheme},
    proof::{Finality, State},
};
use overdraft_primitives::{
    AccountId, Agreement, Balance, BlockNumber, Hash, Invitation, SignedAgreement, SignedInvitation, SignedVoucher,
    Voucher,
};
use overdraft_runtime::{
    configs::{BLOCK_MS, DAYS},
    *,
};
use schnorrkel::context::attach_rng;
use serde_json::{json, Value};
use sp_api::runtime_decl_for_core::Core;
use sp_block_builder::runtime_decl_for_block_builder::BlockBuilder;
use sp_core::{ed25519, sr25519, Blake2Hasher, Get, Pair};
use sp_io::TestExternalities;
use sp_runtime::{
    traits::{BlakeTwo256, Hash as _, Header as _},
    ApplyExtrinsicResult, BuildStorage, Digest, DigestItem, Permill, StateVersion,
};
use sp_state_machine::BackendTransaction;
use std::{
    fs::File,
    io::{BufWriter, Write},
    path::Path,
    sync::LazyLock,
};

pub(crate) const VALIDATORS: [&str; 4] = ["//Alice", "//Bob", "//Charlie", "//Dave"];

/// The sr25519 key `//name`.
pub fn dev_key(name: &str) -> Key {
    Key::from_suri(&format!("//{name}"), Scheme::Sr25519).expect("a name is a derivation")
}

/// The address of `//name`.
pub fn dev_address(name: &str) -> String {
    offline_client::text::address::show(&dev_key(name).account())
}

/// A loan of thirty days with no backstop, interest or fees.
pub fn terms(lender: &AccountId, borrower: &AccountId, amount: Balance) -> Agreement {
    Agreement {
        lender: lender.clone(),
        borrower: borrower.clone(),
        amount,
        backstop: 0,
        only_payee: None,
        start: 0,
        open_by: DAYS,
        duration: 30 * DAYS,
        repayment_time: DAYS,
        interest: 0,
        opening_fee: 0,
        closing_fee: 0,
        lender_reputation: Permill::zero(),
        borrower_reputation: Permill::zero(),
        salt: [0; 16],
    }
}

/// The storage of the runtime that is executing, for the client's reader.
pub struct Storage;

impl State for Storage {
    fn get(&mut self, key: &[u8]) -> offline_client::Result<Option<Vec<u8>>> {
        Ok(sp_io::storage::get(key).map(Into::into))
    }

    fn entries(&mut self, prefix: &[u8]) -> offline_client::Result<Vec<(Vec<u8>, Vec<u8>)>> {
        let keys = std::iter::successors(Some(prefix.to_vec()), |key| sp_io::storage::next_key(key));
        let keys = keys.take_while(|key| key.starts_with(prefix));
        Ok(keys.filter_map(|key| sp_io::storage::get(&key).map(|value| (key, value.into()))).collect())
    }
}

/// A chain with no node.
pub struct Sandbox {
    state: TestExternalities,
    /// The secret URIs of the present GRANDPA keys. The authors are as many of the first validators.
    pub(crate) voters: Vec<String>,
    pub(crate) handovers: Vec<Finality>,
    /// The hash of block 0.
    pub genesis: Hash,
    /// The latest block.
    pub head: Header,
    /// The slot of the next block. It starts at the present, so that wallets find their clocks right.
    pub slot: u64,
    salt: u128,
    history: Option<History>,
}

impl Sandbox {
    /// A chain of `validators` validators whose genesis has `balances`, and whatever `prepare` does to it.
    pub fn new(validators: usize, balances: Vec<(AccountId, Balance)>, prepare: impl FnOnce()) -> Self {
        let names = &VALIDATORS[..validators];
        let mut config = RuntimeGenesisConfig::default();
        config.balances.balances = balances;
        config.aura.authorities = names.iter().map(|name| pair::<sr25519::Pair>(name).public().into()).collect();
        config.grandpa.authorities =
            names.iter().map(|name| (pair::<ed25519::Pair>(name).public().into(), 1)).collect();
        let mut state = TestExternalities::new(config.build_storage().expect("the genesis is valid"));
        let root = state.execute_with(|| {
            prepare();
            Hash::from_slice(&sp_io::storage::root(StateVersion::V1))
        });
        state.commit_all().expect("no transaction is open");
        let no_extrinsics = BlakeTwo256::trie_root(Vec::new(), StateVersion::V1);
        let head = Header::new(0, no_extrinsics, root, Hash::zero(), Digest::default());
        Self {
            state,
            voters: names.iter().map(ToString::to_string).collect(),
            handovers: Vec::new(),
            genesis: head.hash(),
            head,
            slot: offline_client::clock::now_ms() / BLOCK_MS,
            salt: 0,
            history: None,
        }
    }

    /// A chain of one validator with the Wasm runtime in its genesis, so that a real node can start from it.
    pub fn for_node(balances: Vec<(AccountId, Balance)>, prepare: impl FnOnce()) -> Self {
        Self::for_nodes(1, balances, prepare)
    }

    /// A chain for `validators` live nodes to start from.
    pub fn for_nodes(validators: usize, balances: Vec<(AccountId, Balance)>, prepare: impl FnOnce()) -> Self {
        Self::new(validators, balances, || {
            sp_io::storage::set(b":code", WASM_BINARY.expect("the runtime is built"));
            prepare();
        })
    }

    /// Runs `read` on the latest state.
    pub fn read<T>(&mut self, read: impl FnOnce() -> T) -> T {
        self.state.execute_with(read)
    }

    /// Runs `attempt` on the latest state, and undoes whatever it did.
    pub fn attempt<T>(&mut self, attempt: impl FnOnce() -> T) -> T {
        self.state.commit_all().expect("no transaction is open");
        let (nodes, root) = (self.nodes(), self.head.state_root);
        let nodes = nodes.into_iter().map(|(key, node)| (key, (node, 1))).collect();
        TestExternalities::from_raw_snapshot(nodes, root, StateVersion::V1).execute_with(attempt)
    }

    pub(crate) fn nodes(&mut self) -> Vec<(Vec<u8>, Vec<u8>)> {
        in_use(self.state.as_backend().into_storage())
    }

    /// The reveal that validator number `author` makes for `slot` of the chain `genesis`.
    pub fn reveal(author: usize, genesis: Hash, slot: u64) -> pallet_beacon::Reveal {
        static KEYS: LazyLock<[sr25519::Pair; 4]> = LazyLock::new(|| VALIDATORS.map(pair));
        // The SDK's `vrf_sign` does the same with the system's randomness, which no seed replays.
        let key: &schnorrkel::Keypair = KEYS[author].as_ref();
        let input = pallet_beacon::vrf_input(genesis.as_ref(), slot);
        let extra = attach_rng(sr25519::vrf::VrfTranscript::new(b"VRF", &[]).0, overdraft_wallet::entropy::generator());
        let (output, proof, _) = key.vrf_sign_extra(input.as_ref().0.clone(), extra);
        pallet_beacon::Reveal { output: output.to_preout().to_bytes(), proof: proof.to_bytes() }
    }

    /// The validator whose turn the next slot is.
    pub fn author(&self) -> usize {
        self.slot as usize % self.voters.len()
    }

    /// The next block's header, before it is executed, and its inherents.
    pub fn draft(&self, reveal: Option<pallet_beacon::Reveal>) -> (Header, Vec<UncheckedExtrinsic>) {
        let digest =
            Digest { logs: vec![DigestItem::PreRuntime(sp_consensus_aura::AURA_ENGINE_ID, self.slot.encode())] };
        let time = RuntimeCall::from(pallet_timestamp::Call::set { now: self.slot * BLOCK_MS });
        let calls = [time].into_iter().chain(reveal.map(|reveal| pallet_beacon::Call::reveal { reveal }.into()));
        let header = Header::new(self.head.number + 1, Hash::zero(), Hash::zero(), self.head.hash(), digest);
        (header, calls.map(UncheckedExtrinsic::new_bare).collect())
    }

    /// Makes a block in which `during` runs after the inherents.
    pub fn block<T>(&mut self, during: impl FnOnce() -> T) -> T {
        let (header, inherents) = self.draft(Some(Self::reveal(self.author(), self.genesis, self.slot)));
        let is_kept = self.history.is_some();
        let (result, body, head) = self.state.execute_with(|| {
            Runtime::initialize_block(&header);
            inherents.into_iter().for_each(|inherent| assert_eq!(Runtime::apply_extrinsic(inherent), Ok(Ok(()))));
            let result = during();
            let count = System::extrinsic_index().filter(|_| is_kept).unwrap_or(0);
            (result, (0..count).map(System::extrinsic_data).collect(), Runtime::finalize_block())
        });
        (self.head, self.slot) = (head, self.slot + 1);
        if is_kept {
            let (header, nodes) = (self.head.clone(), self.commit());
            self.history_mut().add(PastBlock { header, body }, nodes);
        }
        result
    }

    /// Moves the latest changes into the trie, and gives the nodes that are new.
    fn commit(&mut self) -> Vec<(Vec<u8>, Vec<u8>)> {
        let changes =
            self.state.overlayed_changes().clone().drain_storage_changes(&self.state.backend, StateVersion::V1);
        self.state.commit_all().expect("no transaction is open");
        in_use(changes.expect("no transaction is open").transaction)
    }

    /// Keeps every block and its state from now on.
    pub(crate) fn keep_history(&mut self) {
        assert_eq!(self.head.number, 0, "a history starts at the genesis");
        let (header, nodes) = (self.head.clone(), self.nodes());
        self.history.insert(History::default()).add(PastBlock { header, body: Vec::new() }, nodes);
    }

    pub(crate) fn history(&self) -> &History {
        self.history.as_ref().expect("the history is kept")
    }

    pub(crate) fn history_mut(&mut self) -> &mut History {
        self.history.as_mut().expect("the history is kept")
    }

    /// Counts `blocks` as made, without executing them. Make a block before the state is read again.
    pub(crate) fn skip(&mut self, blocks: BlockNumber) {
        let (last, last_hash) = (self.head.number, self.head.hash());
        (self.head, self.slot) = (PastBlock::skipped(last + blocks).header, self.slot + u64::from(blocks));
        self.read(|| {
            type Hashes = frame_system::BlockHash<Runtime>;
            System::set_block_number(last + blocks);
            Hashes::insert(last, last_hash);
            // The skipped blocks would have dropped these, and so ended the life of transactions that were born there.
            let kept: BlockNumber = <Runtime as frame_system::Config>::BlockHashCount::get();
            let old = Hashes::iter_keys().filter(|number| *number > 0 && number + kept < last + blocks);
            old.collect::<Vec<_>>().into_iter().for_each(Hashes::remove);
        });
    }

    /// Goes back to `head`, which the `voters` of its time had finalized. The clock does not go back.
    pub(crate) fn go_back(&mut self, head: Header, voters: Vec<String>) {
        let entries = self.history().read(head.state_root, || Storage.entries(&[])).expect("storage is readable");
        self.state =
            TestExternalities::new(sp_runtime::Storage { top: entries.into_iter().collect(), ..Default::default() });
        self.history_mut().truncate(head.number);
        self.handovers.retain(|handover| handover.header.number <= head.number);
        (self.head, self.voters) = (head, voters);
    }

    /// Makes a block of one transaction, given as a client encodes it.
    pub fn apply(&mut self, transaction: &[u8]) -> ApplyExtrinsicResult {
        let transaction = codec::DecodeAll::decode_all(&mut &*transaction).expect("the transaction decodes");
        self.block(|| Runtime::apply_extrinsic(transaction))
    }

    /// `call` as a transaction that `key` signs, built by the client.
    pub fn transaction(&mut self, key: &Key, call: impl Into<RuntimeCall>) -> Vec<u8> {
        let nonce = self.read(|| System::account_nonce(key.account()));
        let birth = (self.head.number, self.head.hash());
        calls::signed(
            &call.into().encode(),
            key,
            &Binding { genesis: self.genesis, spec_version: VERSION.spec_version, birth, nonce },
        )
    }

    /// Makes a block in which `key` sends `call`, which must succeed.
    #[track_caller]
    pub fn send(&mut self, key: &Key, call: impl Into<RuntimeCall>) {
        let transaction = self.transaction(key, call);
        assert_eq!(self.apply(&transaction), Ok(Ok(())));
    }

    fn next_salt(&mut self) -> [u8; 16] {
        self.salt += 1;
        self.salt.to_le_bytes()
    }

    /// A new agreement between two keys, on the usual [`terms`] as `change` alters them.
    pub fn agreement(
        &mut self,
        lender: &Key,
        borrower: &Key,
        amount: Balance,
        change: impl FnOnce(&mut Agreement),
    ) -> SignedAgreement {
        let mut agreement =
            Agreement { salt: self.next_salt(), ..terms(&lender.account(), &borrower.account(), amount) };
        change(&mut agreement);
        let [lender_signature, borrower_signature] = [lender, borrower].map(|key| key.sign(&agreement, self.genesis));
        SignedAgreement { agreement, lender_signature, borrower_signature }
    }

    /// A new membership of thirty days with a week's notice and no fee, as `change` alters it.
    pub fn invitation(
        &mut self,
        guarantor: &Key,
        member: &Key,
        limit: Balance,
        change: impl FnOnce(&mut Invitation),
    ) -> SignedInvitation {
        let mut invitation = Invitation {
            guarantor: guarantor.account(),
            member: member.account(),
            limit,
            issued: self.head.number,
            open_by: DAYS,
            duration: 30 * DAYS,
            notice: 7 * DAYS,
            repayment_time: DAYS,
            fee: Permill::zero(),
            salt: self.next_salt(),
        };
        change(&mut invitation);
        let [guarantor_signature, member_signature] =
            [guarantor, member].map(|key| key.sign(&invitation, self.genesis));
        SignedInvitation { invitation, guarantor_signature, member_signature }
    }

    /// A new voucher that lasts until `valid_until`.
    pub fn voucher(
        &mut self,
        payer: &Key,
        payee: &AccountId,
        amount: Balance,
        valid_until: BlockNumber,
    ) -> SignedVoucher {
        let voucher =
            Voucher { payer: payer.account(), payee: payee.clone(), amount, challenge: self.next_salt(), valid_until };
        SignedVoucher { signature: payer.sign(&voucher, self.genesis), voucher }
    }

    /// The raw spec of a chain that was made [for a node](Self::for_node), and has no blocks yet.
    pub fn raw_spec(&mut self) -> Value {
        let entries = self.read(|| Storage.entries(&[]).expect("storage is readable"));
        let hex = |bytes: Vec<u8>| format!("0x{}", hex::encode(bytes));
        let top: Value = entries.into_iter().map(|(key, value)| (hex(key), hex(value))).collect();
        json!({
            "name": "Sandbox", "id": "sandbox", "chainType": "Development", "bootNodes": [],
            "genesis": { "raw": { "top": top, "childrenDefault": {} } },
        })
    }

    /// Writes that spec into `folder`, and gives its path.
    pub fn write_spec(&mut self, folder: &Path) -> String {
        let path = folder.join("spec.json");
        let mut file = BufWriter::new(File::create(&path).expect("the folder is writable"));
        serde_json::to_writer(&mut file, &self.raw_spec()).expect("the disk has room");
        file.flush().expect("the disk has room");
        path.display().to_string()
    }
}

/// The keys and nodes of `database`, without those that it removes.
fn in_use(mut database: BackendTransaction<Blake2Hasher>) -> Vec<(Vec<u8>, Vec<u8>)> {
    database.drain().into_iter().filter(|(_, (_, uses))| *uses > 0).map(|(key, (node, _))| (key, node)).collect()
}

pub(crate) fn pair<P: Pair>(suri: &str) -> P {
    P::from_string(suri, None).expect("the URI is valid")
}
