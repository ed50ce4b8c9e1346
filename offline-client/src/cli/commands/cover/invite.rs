//! `cover invite` and `cover join`

mod folder;
mod sheet;

use crate::cli::{
    commands::people::{card_or_typed, check_names, learn_names, read_list, ListOptions},
    context::{party, Context, Destination},
    output::{fields, table, Output},
};
use crate::{
    covers::{
        accept_invite,
        bulk::{self, Credit, Listed},
        notice_for_sync_every, sync_every_for_notice, MembershipDraft, OpenInvitations, Terms, TotalTerms,
    },
    message::{self, AnyInvite, Portable},
    text::{
        address,
        amount::{self, show_percent},
        duration::{describe, Span},
        money::written,
        readable::deadline,
        safe::quoted,
    },
    view::MembershipTerms,
    wallet::{Names, Wallet},
    warning::{sentences, Warning},
    Error, Result,
};
use overdraft_primitives::{AccountId, Balance, BlockNumber, TOKEN};
use overdraft_risk::sum;
use serde_json::{json, Value};
use sp_runtime::Permill;
use std::{
    collections::HashMap,
    path::{Path, PathBuf},
};

/// A millionth in per cent, in the units of an amount.
const PART: Balance = TOKEN / 10_000;

#[derive(clap::Args)]
pub struct Invite {
    /// The member: an address, a contact, or its card as text, a file, a picture or -. A card's name becomes a contact
    #[arg(long, value_name = "ADDRESS", required_unless_present = "csv", requires = "kind")]
    to: Option<String>,
    /// The most that it may owe you, through all payees together
    #[arg(long, value_name = "N", value_parser = amount::parse_or_zero, allow_hyphen_values = true, group = "kind")]
    total: Option<Balance>,
    /// Its own coins to hold while it is a member or owes. You can lose that much less
    #[arg(long, value_name = "N", value_parser = amount::parse_or_zero, allow_hyphen_values = true, requires = "total", conflicts_with = "limit")]
    savings: Option<Balance>,
    /// A first allowance, such as Grocer=30. It may be given several times, and applies to each member of a list
    #[arg(long = "allow", value_name = "PAYEE=N", value_parser = parse_allowance, conflicts_with = "limit")]
    allowances: Vec<(String, Balance)>,
    /// In place of a total: the most that it may owe you through each payee. A cheat can take that at every one
    #[arg(long, value_name = "N", value_parser = amount::parse_or_zero, allow_hyphen_values = true, group = "kind")]
    limit: Option<Balance>,
    /// Many members at once, from a file with the columns member, total and perhaps savings; or member and limit
    #[arg(long, value_name = "FILE", conflicts_with_all = ["to", "kind", "savings", "output", "qr"], requires = "folder")]
    csv: Option<PathBuf>,
    /// Where those invitations go: a text and a QR code for each, named by the member's address, and one sheet to print
    #[arg(long, value_name = "DIR", requires = "csv")]
    folder: Option<PathBuf>,
    #[command(flatten)]
    list: ListOptions,
    /// For how long, from when it is registered
    #[arg(long = "for", value_name = "DURATION")]
    term: Span,
    /// The time from your notice to the end. Shops count on the member for this long after their last sync
    #[arg(long, value_name = "DURATION", default_value = "7d")]
    notice: Span,
    /// How often your shops get a connection, such as 7d. It sets the notice so that all their sales can be guaranteed
    #[arg(long, value_name = "DURATION", conflicts_with = "notice")]
    shops_sync_every: Option<Span>,
    /// Your fee on each draw
    #[arg(long, value_name = "PERCENT", default_value = "0%", value_parser = parse_fee, allow_hyphen_values = true)]
    fee: Permill,
    /// The time from a draw to its due date
    #[arg(long, value_name = "DURATION", default_value = "30d")]
    repay_within: Span,
    /// How long the member has to register it
    #[arg(long, value_name = "DURATION", default_value = "7d")]
    open_within: Span,
    #[command(flatten)]
    destination: Destination,
}

/// A percentage, exactly. Without its sign, `0.5` could be meant as a half or as half a per cent.
fn parse_fee(text: &str) -> std::result::Result<Permill, String> {
    let (number, has_sign) = text.trim().strip_suffix('%').map_or((text, false), |number| (number, true));
    let percent = amount::parse_or_zero(number).map_err(|error| error.to_string())?;
    let cause = match u32::try_from(percent / PART) {
        _ if percent > 0 && !has_sign => "is ambiguous; write it with its sign, like 1.5%",
        _ if percent % PART != 0 => "has more than four decimals",
        Ok(parts @ ..=1_000_000) => return Ok(Permill::from_parts(parts)),
        _ => "is above 100%",
    };
    Err(format!("{} {cause}", quoted(text)))
}

fn parse_allowance(text: &str) -> std::result::Result<(String, Balance), String> {
    let (payee, number) = text.rsplit_once('=').ok_or("write a payee and an amount, like Grocer=30")?;
    Ok((payee.into(), amount::parse(number).map_err(|error| error.to_string())?))
}

/// How often shops must sync under the notice period of `review`.
fn how_often(review: &MembershipDraft) -> String {
    match sync_every_for_notice(Span::Blocks(review.invitation.notice).millis(review.rules.block_ms)) {
        Some(every_ms) => {
            format!("at least once in {}, or sales to the member may not be guaranteed", describe(every_ms))
        }
        None => "just before a sale, and again soon after it, or it is not guaranteed".into(),
    }
}

/// The terms that do not depend on the member, and the guarantor's worst case on them.
fn shared_rows(review: &MembershipDraft, names: &Names) -> Vec<(&'static str, String)> {
    let (terms, exposure) = (&review.invitation, review.exposure);
    let long = |blocks: BlockNumber| {
        format!("{} ({blocks} blocks)", describe(Span::Blocks(blocks).millis(review.rules.block_ms)))
    };
    let (one, all) = (written(exposure.one_member), written(exposure.all_members));
    let is_of_a_limit =
        |warning: &Warning| matches!(warning, Warning::StartsAfterMembership | Warning::EarlierInvitation { .. });
    let worst = match exposure.payees {
        _ if review.with_total.is_some() && review.warnings.iter().any(is_of_a_limit) => {
            format!("{one} to one member with today's covers, since it has a limit at each until this starts")
        }
        _ if review.with_total.is_some() => format!("{one} to one member, however many payees it covers"),
        0 => format!("up to {} at each payee that it covers; none is known yet", written(terms.limit)),
        payees => format!("{one} to one member and {all} to all members together; payees covered: {payees}"),
    };
    let first = review.with_total.iter().flat_map(|whole| &whole.allowances);
    let first = first.map(|(payee, amount)| {
        ("First allowance", format!("{} for {}, if the total has room", written(*amount), names.full(payee)))
    });
    let habits = "follow the member's habits unless it says otherwise; the guarantor pays their small fees";
    let rows = [
        ("For", format!("{}, from registration", long(terms.duration))),
        ("Notice", long(terms.notice)),
        ("Shops must sync", how_often(review)),
        ("Fee", format!("{} of each draw", show_percent(terms.fee))),
        ("Repay within", long(terms.repayment_time)),
        ("Register by", deadline(review.calendar, terms.open_by)),
        ("Deposit", format!("{} from the guarantor, which comes back", written(review.rules.loan_deposit))),
        ("Guarantor can lose", worst),
    ];
    first.chain(review.with_total.as_ref().map(|_| ("Allowances", habits.into()))).chain(rows).collect()
}

/// What one member is given, in a few words.
fn credit(review: &MembershipDraft) -> String {
    let amount = written(review.invitation.limit);
    match review.with_total.as_ref().map(|whole| whole.savings) {
        None => format!("limit {amount}"),
        Some(0) => format!("total {amount}"),
        Some(savings) => format!("total {amount}, savings {}", written(savings)),
    }
}

fn json(wallet: &Wallet, review: &MembershipDraft, warnings: &[String]) -> Value {
    let mut json = json!(MembershipTerms::of(review, wallet.pin().genesis));
    json["warnings"] = json!(warnings);
    json
}

/// Shows the terms of one invitation, and asks.
fn confirm(
    context: &Context,
    wallet: &Wallet,
    review: &MembershipDraft,
    names: &Names,
    warnings: &[String],
) -> Result<()> {
    let terms = &review.invitation;
    let mut parties = vec![("Guarantor", names.full(&terms.guarantor)), ("Member", names.full(&terms.member))];
    parties.push(match review.with_total {
        Some(_) => (
            "Total",
            format!("{} through all covered payees together, which the member then owes", written(terms.limit)),
        ),
        None => ("Limit", format!("{} through each covered payee, which the member then owes", written(terms.limit))),
    });
    let savings = review.with_total.as_ref().map(|whole| whole.savings).filter(|savings| *savings > 0);
    parties.extend(savings.map(|savings| {
        ("Savings", format!("{} of the member's, held until it has left and owes nothing", written(savings)))
    }));
    let details = context.details([
        ("Issued", format!("block {}", terms.issued)),
        ("Salt", hex::encode(terms.salt)),
        ("Chain", wallet.pin().fingerprint()),
    ]);
    let lines = fields(parties.into_iter().chain(shared_rows(review, names)).chain(details));
    context.confirm("You are signing a membership, which ends only after its notice period:", &lines, warnings)
}

/// The warnings of all `reviews`, each once, with the members that it is about unless those are all of several.
fn warnings_by_member(reviews: &[MembershipDraft], names: &Names) -> Vec<String> {
    let (mut places, mut grouped) = (HashMap::new(), Vec::<(String, Vec<String>)>::new());
    for review in reviews {
        let (address, label) = (address::show(&review.invitation.member), names.label(&review.invitation.member));
        for warning in sentences(&review.warnings) {
            // The wallet does not know the names that come with this list yet.
            let warning = warning.strip_prefix(&address).map_or(warning.clone(), |rest| format!("{label}{rest}"));
            let place = *places.entry(warning.clone()).or_insert(grouped.len());
            grouped.extend((place == grouped.len()).then(|| (warning, Vec::new())));
            grouped[place].1.push(label.clone());
        }
    }
    let sentence = |(warning, members): (String, Vec<String>)| match members.len() {
        2.. if members.len() == reviews.len() => format!("every member: {warning}"),
        1 if warning.starts_with(&format!("{} ", members[0])) => warning,
        _ => format!("{}: {warning}", members.join(", ")),
    };
    grouped.into_iter().map(sentence).collect()
}

/// For each of `reviews`, the open invitation with the same terms, which is given out again in the place of a new one.
fn repeats(context: &Context, wallet: &Wallet, reviews: &mut [MembershipDraft]) -> Result<Vec<Option<AnyInvite>>> {
    let open = OpenInvitations::of(wallet, context.now_ms())?;
    let repeats: Vec<_> = reviews.iter_mut().map(|review| open.repeat(review)).collect();
    match (repeats.iter().flatten().count(), repeats.len()) {
        (0, _) => {}
        (_, 1) => context.note("This member already has an open invitation on these terms, which is given out again."),
        (count, all) => context.note(&format!(
            "Of these {all} members, {count} already have an open invitation on these terms, which is given out again."
        )),
    }
    Ok(repeats)
}

/// Signs those of `reviews` that are no `repeats`, and keeps the `named` as contacts, all in one step.
fn sign(
    context: &Context,
    wallet: &Wallet,
    (reviews, repeats): (&[MembershipDraft], Vec<Option<AnyInvite>>),
    named: Vec<(AccountId, String)>,
) -> Result<Vec<String>> {
    let key = context.unlock(wallet)?;
    let line = |(review, repeat): (&MembershipDraft, Option<AnyInvite>)| {
        repeat.map_or_else(|| review.sign_as_guarantor(wallet, &key, context.now_ms()), Ok)?.line(wallet.pin().genesis)
    };
    wallet.atomically(|| {
        learn_names(wallet, named)?;
        reviews.iter().zip(repeats).map(line).collect()
    })
}

impl Invite {
    /// The invitation for each of `members`, or why it cannot have one.
    fn drafts(
        &self,
        context: &Context,
        wallet: &Wallet,
        members: Vec<(AccountId, Credit)>,
        warnings: &mut Vec<String>,
    ) -> Result<Vec<Result<MembershipDraft>>> {
        if !self.allowances.is_empty() && members.iter().any(|(_, credit)| credit.savings.is_none()) {
            return Err(Error::Input("--allow shares out a total, and this list has limits".into()));
        }
        let first = self.allowances.iter().map(|(payee, amount)| Ok((party(wallet, payee, warnings)?, *amount)));
        let (first, &Self { term, fee, repay_within, open_within, .. }) = (first.collect::<Result<Vec<_>>>()?, self);
        let notice = match self.shops_sync_every {
            Some(every) => Span::Millis(notice_for_sync_every(every.millis(wallet.snapshot_store().rules()?.block_ms))),
            None => self.notice,
        };
        let terms = members.into_iter().map(|(member, Credit { amount: limit, savings })| {
            let total = savings.map(|savings| TotalTerms::new(savings, first.clone()));
            (Terms { member, limit, term, notice, fee, repay_within, open_within }, total)
        });
        MembershipDraft::of_terms(wallet, terms.collect(), context.now_ms())
    }

    fn invite_one(&self, context: &Context, wallet: &Wallet, typed: &str, amount: Balance) -> Result<Output> {
        let (typed, mut warnings) = (card_or_typed(wallet, typed)?, Vec::new());
        let member = party(wallet, &typed, &mut warnings)?;
        let named = Vec::from_iter(address::name_in(&typed).map(|name| (member.clone(), name)));
        let (names, of_names) = check_names(wallet, named.clone())?;
        let credit = Credit { amount, savings: self.total.map(|_| self.savings.unwrap_or(0)) };
        let drafts = self.drafts(context, wallet, vec![(member, credit)], &mut warnings)?;
        let mut reviews = drafts.into_iter().collect::<Result<Vec<_>>>()?;
        let repeats = repeats(context, wallet, &mut reviews)?;

        let (review, is_repeated) = (&reviews[0], repeats[0].is_some());
        let warnings = [sentences(&review.warnings), warnings, of_names].concat();
        confirm(context, wallet, review, &names, &warnings)?;
        let line = sign(context, wallet, (&reviews, repeats), named)?.remove(0);
        let mut json = json(wallet, review, &warnings);
        (json["name"], json["repeated"]) = (json!(names.name(&review.invitation.member)), is_repeated.into());
        self.destination
            .deliver_text(context, message::Invite::NAME, line, json)
            .map_err(folder::signed_but_not_written)
    }

    /// Shows the invitations of the list at `path`, asks once, and writes them into `folder`.
    fn invite_list(&self, context: &Context, wallet: &Wallet, path: &Path, folder: &Path) -> Result<Output> {
        let list = read_list(wallet, |resolve| bulk::list_members(path, self.list.conventions(), resolve))?;
        let (named, Listed { entries, mut faults, mut warnings }) = (list.named(), list);
        let (names, of_names) = check_names(wallet, named.clone())?;
        let members = entries.iter().map(|entry| (entry.account.clone(), entry.value)).collect();
        let mut reviews = Vec::new();
        for (entry, draft) in entries.iter().zip(self.drafts(context, wallet, members, &mut warnings)?) {
            match draft {
                Ok(review) => reviews.push(review),
                Err(error) => faults.add(entry.line, format!("{}: {error}", names.label(&entry.account))),
            }
        }
        // A guess at the encoding may be why a name is not found.
        faults.check().inspect_err(|_| context.warn_of(&warnings))?;
        let repeats = repeats(context, wallet, &mut reviews)?;

        let members = reviews.iter().map(|review| [names.full(&review.invitation.member), credit(review)]);
        let highest = reviews.iter().max_by_key(|review| (review.exposure.one_member, review.invitation.limit));
        let mut rows = highest.map(|review| shared_rows(review, &names)).unwrap_or_default();
        if reviews.iter().all(|review| review.with_total.is_some()) {
            rows.push(("To the whole list", written(sum(reviews.iter().map(|review| review.exposure.one_member)))));
        }
        let warnings = [warnings, of_names, warnings_by_member(&reviews, &names)].concat();
        let heading = "You are signing memberships, which end only after their notice period:";
        context.confirm(heading, &[table(members), fields(rows)].concat(), &warnings)?;

        std::fs::create_dir_all(folder).map_err(Error::file(folder))?;
        let are_repeated: Vec<_> = repeats.iter().map(Option::is_some).collect();
        let lines = sign(context, wallet, (&reviews, repeats), named)?;
        let signed: Vec<_> = reviews.iter().zip(&lines).collect();
        let sheet = folder::write(context, folder, &signed, &names).map_err(folder::signed_but_not_written)?;
        let entry = |((review, line), is_repeated): ((&MembershipDraft, String), bool)| {
            let (mut entry, member) = (json(wallet, review, &sentences(&review.warnings)), &review.invitation.member);
            let files = folder::files_of(folder, member).map(|path| path.display().to_string());
            (entry["message"], entry["files"]) = (line.into(), json!(files));
            (entry["name"], entry["repeated"]) = (json!(names.name(member)), is_repeated.into());
            entry
        };
        let listed: Vec<_> = reviews.iter().zip(lines).zip(are_repeated).map(entry).collect();
        let (folder, sheet) = (folder.display(), sheet.display().to_string());
        let line = format!("The invitations are in {folder} (members: {}). To print them, open {sheet}.", listed.len());
        Ok(Output::saying(json!({ "invitations": listed, "sheet": sheet, "warnings": warnings }), line))
    }

    pub fn run(self, context: &Context) -> Result<Output> {
        let wallet = context.wallet()?;
        match (self.csv.as_ref().zip(self.folder.as_ref()), self.to.as_ref().zip(self.total.or(self.limit))) {
            (Some((path, folder)), _) => self.invite_list(context, &wallet, path, folder),
            (None, Some((typed, amount))) => self.invite_one(context, &wallet, typed, amount),
            (None, None) => Err(Error::Input("give --to and --total, or --csv".into())),
        }
    }
}

pub fn join(context: &Context, source: &str) -> Result<Output> {
    let wallet = context.wallet()?;
    let invite = message::read_invite(source, wallet.pin().genesis)?;
    let review = MembershipDraft::of_invite(&wallet, &invite, context.now_ms())?;
    let warnings = sentences(&review.warnings);
    confirm(context, &wallet, &review, &wallet.contacts().names()?, &warnings)?;
    accept_invite(&wallet, &invite, &context.unlock(&wallet)?, context.now_ms())?;
    Ok(Output::saying(json(&wallet, &review, &warnings), "Signed. The next `overdraft sync` registers the membership."))
}
