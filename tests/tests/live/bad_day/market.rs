//! The people of the market, and the credit that they arrange before the day starts.

use super::Day;
use crate::*;
use offline_client::text::address;
use overdraft_e2e::{eventually, Run, User};
use std::{collections::BTreeMap, process::Stdio, sync::Mutex, thread, time::Duration};

/// Short, so that a frozen node holds nobody up for long.
const TIMEOUT: [&str; 2] = ["--timeout", "15s"];
/// Low enough that the cheats can empty a cover.
const COVER: &str = "300";

pub struct Person {
    pub name: String,
    pub address: String,
    pub user: User,
}

pub struct Market {
    /// The lender, who also pays the wages.
    pub bank: Person,
    pub guarantors: Vec<Person>,
    pub shops: Vec<Person>,
    pub members: Vec<Person>,
    pub borrowers: Vec<Person>,
    pub cheats: Vec<Person>,
    /// The first node.
    pub url: String,
    /// How often each thing went wrong for an online command.
    pub mishaps: Mutex<BTreeMap<String, usize>>,
}

fn address_of(name: &str) -> String {
    address::show(&dev_key(name).account())
}

/// The tokens that people have at the start. Shops and every other member have none.
pub fn endowments(day: &Day) -> Vec<(String, Balance)> {
    let each = |role: &'static str, count: usize, step: usize, tokens: Balance| {
        (0..count).step_by(step).map(move |number| (address_of(&format!("{role}{number}")), tokens))
    };
    let rich = each("Bank", 1, 1, 1_000_000).chain(each("Guarantor", day.guarantors, 1, 1_000_000));
    let customers = each("Member", day.members, 2, 20).chain(each("Borrower", day.borrowers, 1, 60));
    rich.chain(customers).chain(each("Cheat", day.cheats, 1, 30)).collect()
}

/// Runs `work` on each of `items`, a few at a time: most of an online command is waiting for finality.
pub fn together<T: Sync, R: Send>(items: &[T], work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    let batch = |batch: &[T]| {
        thread::scope(|scope| {
            let running: Vec<_> = batch.iter().map(|item| scope.spawn(|| work(item))).collect();
            running.into_iter().map(|thread| thread.join().unwrap()).collect::<Vec<_>>()
        })
    };
    items.chunks(10).flat_map(batch).collect()
}

/// Wallets for `count` people. Each knows all the nodes, and starts with another. Some keep only a neighbourhood.
fn people(role: &str, count: usize, urls: &[String]) -> Vec<Person> {
    together(&(0..count).collect::<Vec<_>>(), |number| {
        let (name, user) = (format!("{role}{number}"), User::default());
        let suri = format!("//{name}");
        let mut arguments = vec!["init", "--suri", &suri];
        arguments.extend(urls.iter().cycle().skip(*number).take(urls.len()).flat_map(|url| ["--url", url]));
        arguments.extend((number % 2 == 1).then_some("--neighbourhood"));
        user.ok(&arguments);
        Person { address: address_of(&name), name, user }
    })
}

impl Market {
    pub fn open(day: &Day, urls: &[String]) -> Self {
        let market = Self {
            bank: people("Bank", 1, urls).remove(0),
            guarantors: people("Guarantor", day.guarantors, urls),
            shops: people("Shop", day.shops, urls),
            members: people("Member", day.members, urls),
            borrowers: people("Borrower", day.borrowers, urls),
            cheats: people("Cheat", day.cheats, urls),
            url: urls[0].clone(),
            mishaps: Mutex::default(),
        };
        market.arrange_credit();
        market
    }

    fn arrange_credit(&self) {
        let rows: String = self.shops.iter().map(|shop| format!("{},{COVER}\n", shop.address)).collect();
        together(&self.guarantors, |guarantor| {
            std::fs::write(guarantor.user.path("shops.csv"), format!("payee,amount\n{rows}")).unwrap();
            self.insist(guarantor, &["cover", "lock", "--csv", "shops.csv", "--for", "30d", "--id", "covers"]);
        });
        for (member, guarantor) in self.members.iter().chain(&self.cheats).zip(self.guarantors.iter().cycle()) {
            let terms = ["--limit", "100", "--for", "20d", "--fee", "1%", "--repay-within", "1m"];
            let invitation =
                guarantor.user.message(&[&["cover", "invite", "--to", &member.address], &terms[..]].concat());
            member.user.ok(&["cover", "join", &invitation]);
        }
        for (borrower, shop) in self.borrowers.iter().chain(&self.cheats).zip(self.shops.iter().cycle()) {
            let terms = ["--amount", "40", "--for", "20d", "--interest", "0.1"];
            self.bank.user.lend(&borrower.user, &terms);
            self.bank.user.lend(&borrower.user, &[&terms[..], &["--only-payee", &shop.address]].concat());
        }
        together(&self.customers().collect::<Vec<_>>(), |customer| self.insist(customer, &["sync"]));
        together(&self.shops, |shop| self.insist(shop, &["sync"]));
    }

    pub fn customers(&self) -> impl Iterator<Item = &Person> {
        self.members.iter().chain(&self.borrowers).chain(&self.cheats)
    }

    pub fn everyone(&self) -> impl Iterator<Item = &Person> {
        [&self.bank].into_iter().chain(&self.guarantors).chain(&self.shops).chain(self.customers())
    }

    fn note(&self, mishap: &str) {
        let kind: String = mishap.chars().filter(|letter| !letter.is_ascii_digit()).take(150).collect();
        *self.mishaps.lock().unwrap().entry(kind).or_default() += 1;
    }

    /// Runs an online command. It may fail, but only with an error that it names.
    pub fn online(&self, person: &Person, arguments: &[&str]) -> Option<Value> {
        let run = Run::of(person.user.command(arguments).args(TIMEOUT));
        if run.status == Some(0) {
            return Some(run.json(0));
        }
        self.note(&format!("{}: {}", arguments[0], run.json(1)["error"].as_str().unwrap()));
        None
    }

    /// Repeats an online command until it succeeds.
    pub fn insist(&self, person: &Person, arguments: &[&str]) -> Value {
        eventually(&format!("{} to {arguments:?}", person.name), || self.online(person, arguments))
    }

    /// Starts an online command, and kills it `after` a while.
    pub fn interrupt(&self, person: &Person, arguments: &[&str], after: Duration) {
        let mut command = person.user.command(arguments);
        let mut process = command.args(TIMEOUT).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
        thread::sleep(after);
        process.kill().unwrap();
        match process.wait().unwrap().code() {
            None => self.note(&format!("{}: killed", arguments[0])),
            Some(status) => assert!(status <= 1, "{arguments:?} ended with {status}"),
        }
    }
}
