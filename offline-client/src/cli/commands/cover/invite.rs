//! `cover invite` and `cover join`

use super::read_list;
use crate::cli::{
    context::{party, Context, Destination},
    error::About,
    output::{fields, table, Output},
};
use crate::{
    covers::{
        accept_invite,
        bulk::{self, Members},
        MembershipDraft, Terms, TotalTerms,
    },
    message::{self, Portable},
    text::{
        address,
        amount::{self, show, show_percent, Mark},
        duration::{describe, Span},
        readable::deadline,
        safe::quoted,
    },
    view::MembershipTerms,
    wallet::{Names, Wallet},
    warning::{sentences, Warning},
    Error, Result,
};
use overdraft_primitives::{Balance, BlockNumber, TOKEN};
use overdraft_risk::sum;
use serde_json::{json, Value};
use sp_runtime::Permill;
use std::path::{Path, PathBuf};

/// A millionth in per cent, in the units of an amount.
const PART: Balance = TOKEN / 10_000;

#[derive(clap::Args)]
pub struct Invite {
    /// The member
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
    /// Where those invitations go: a text and a QR code for each, named by the member's address
    #[arg(long, value_name = "DIR", requires = "csv")]
    folder: Option<PathBuf>,
    /// The decimal mark, where the file leaves it ambiguous
    #[arg(long, value_enum, requires = "csv")]
    decimal: Option<Mark>,
    /// For how long, from when it is registered
    #[arg(long = "for", value_name = "DURATION")]
    term: Span,
    /// The time from your notice to the end. Shops count on the member for this long after their last sync
    #[arg(long, value_name = "DURATION", default_value = "7d")]
    notice: Span,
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

/// The terms that do not depend on the member, and the guarantor's worst case on them.
fn shared_rows(review: &MembershipDraft, names: &Names) -> Vec<(&'static str, String)> {
    let (terms, exposure) = (&review.invitation, review.exposure);
    let long = |blocks: BlockNumber| {
        format!("{} ({blocks} blocks)", describe(Span::Blocks(blocks).millis(review.rules.block_ms)))
    };
    let (one, all) = (show(exposure.one_member), show(exposure.all_members));
    let is_of_a_limit =
        |warning: &Warning| matches!(warning, Warning::StartsAfterMembership | Warning::EarlierInvitation { .. });
    let worst = match exposure.payees {
        _ if review.with_total.is_some() && review.warnings.iter().any(is_of_a_limit) => {
            format!("{one} to one member with today's covers, since it has a limit at each until this starts")
        }
        _ if review.with_total.is_some() => format!("{one} to one member, however many payees it covers"),
        0 => format!("up to {} at each payee that it covers; none is known yet", show(terms.limit)),
        payees => format!("{one} to one member and {all} to all members together; payees covered: {payees}"),
    };
    let first = review.with_total.iter().flat_map(|whole| &whole.allowances);
    let first = first.map(|(payee, amount)| {
        ("First allowance", format!("{} for {}, if the total has room", show(*amount), names.full(payee)))
    });
    let habits = "follow the member's habits unless it says otherwise; the guarantor pays their small fees";
    let rows = [
        ("For", format!("{}, from registration", long(terms.duration))),
        ("Notice", long(terms.notice)),
        ("Fee", format!("{} of each draw", show_percent(terms.fee))),
        ("Repay within", long(terms.repayment_time)),
        ("Register by", deadline(review.calendar, terms.open_by)),
        ("Deposit", format!("{} from the guarantor, which comes back", show(review.rules.loan_deposit))),
        ("Guarantor can lose", worst),
    ];
    first.chain(review.with_total.as_ref().map(|_| ("Allowances", habits.into()))).chain(rows).collect()
}

/// What one member is given, in a few words.
fn credit(review: &MembershipDraft) -> String {
    let amount = show(review.invitation.limit);
    match review.with_total.as_ref().map(|whole| whole.savings) {
        None => format!("limit {amount}"),
        Some(0) => format!("total {amount}"),
        Some(savings) => format!("total {amount}, savings {}", show(savings)),
    }
}

fn json(wallet: &Wallet, review: &MembershipDraft, warnings: &[String]) -> Value {
    let mut json = json!(MembershipTerms::of(review, wallet.pin().genesis));
    json["warnings"] = json!(warnings);
    json
}

/// Shows the terms of one invitation, and asks.
fn confirm(context: &Context, wallet: &Wallet, review: &MembershipDraft, warnings: &[String]) -> Result<()> {
    let (terms, names) = (&review.invitation, wallet.contacts().names()?);
    let mut parties = vec![("Guarantor", names.full(&terms.guarantor)), ("Member", names.full(&terms.member))];
    parties.push(match review.with_total {
        Some(_) => {
            ("Total", format!("{} through all covered payees together, which the member then owes", show(terms.limit)))
        }
        None => ("Limit", format!("{} through each covered payee, which the member then owes", show(terms.limit))),
    });
    let savings = review.with_total.as_ref().map(|whole| whole.savings).filter(|savings| *savings > 0);
    parties.extend(savings.map(|savings| {
        ("Savings", format!("{} of the member's, held until it has left and owes nothing", show(savings)))
    }));
    let details = context.details([
        ("Issued", format!("block {}", terms.issued)),
        ("Salt", hex::encode(terms.salt)),
        ("Chain", wallet.pin().fingerprint()),
    ]);
    let lines = fields(parties.into_iter().chain(shared_rows(review, &names)).chain(details));
    context.confirm("You are signing a membership, which ends only after its notice period:", &lines, warnings)
}

/// Shows many invitations, asks once, and writes each into `folder`.
fn invite_many(
    context: &Context,
    wallet: &Wallet,
    reviews: &[MembershipDraft],
    warnings: Vec<String>,
    folder: &Path,
) -> Result<Output> {
    let names = wallet.contacts().names()?;
    let members = reviews.iter().map(|review| [names.full(&review.invitation.member), credit(review)]);
    let highest = reviews.iter().max_by_key(|review| (review.exposure.one_member, review.invitation.limit));
    let mut rows = highest.map(|review| shared_rows(review, &names)).unwrap_or_default();
    if reviews.iter().all(|review| review.with_total.is_some()) {
        rows.push(("To the whole list", show(sum(reviews.iter().map(|review| review.exposure.one_member)))));
    }
    let lines = [table(members), fields(rows)].concat();
    let mut warnings = warnings;
    for warning in reviews.iter().flat_map(|review| sentences(&review.warnings)) {
        warnings.extend((!warnings.contains(&warning)).then_some(warning));
    }
    context.confirm("You are signing memberships, which end only after their notice period:", &lines, &warnings)?;

    std::fs::create_dir_all(folder).map_err(Error::file(folder))?;
    let key = context.unlock(wallet)?;
    let sign = |review: &MembershipDraft| review.sign_as_guarantor(wallet, &key, context.now_ms());
    let invites = wallet.atomically(|| reviews.iter().map(sign).collect::<Result<Vec<_>>>())?;
    let mut listed = Vec::new();
    for (review, invite) in reviews.iter().zip(&invites) {
        let (line, member) = (invite.line(wallet.pin().genesis)?, address::show(&review.invitation.member));
        let files = ["txt", "png"].map(|extension| folder.join(format!("{member}.{extension}")));
        files.iter().try_for_each(|path| message::save(&line, path))?;
        let mut entry = json(wallet, review, &sentences(&review.warnings));
        (entry["message"], entry["files"]) = (line.into(), json!(files.map(|path| path.display().to_string())));
        listed.push(entry);
    }
    let line = format!("The invitations are in {} (members: {}).", folder.display(), listed.len());
    Ok(Output::saying(json!({ "invitations": listed, "warnings": warnings }), line))
}

impl Invite {
    /// The members and what each is given, from the arguments or from the list.
    fn terms(&self, wallet: &Wallet, warnings: &mut Vec<String>) -> Result<Vec<(Terms, Option<TotalTerms>)>> {
        let (rows, savings) = match (&self.csv, self.to.as_ref().zip(self.total.or(self.limit))) {
            (Some(path), _) => {
                let Members { list, savings, .. } =
                    read_list(wallet, self.decimal, warnings, |conventions, resolve| {
                        bulk::read_members(path, conventions, resolve)
                    })?;
                warnings.extend(list.warnings);
                (list.rows, savings)
            }
            (None, Some((member, amount))) => {
                (vec![(party(wallet, member, warnings)?, amount)], self.total.map(|_| vec![self.savings.unwrap_or(0)]))
            }
            (None, None) => return Err(Error::Input("give --to and --total, or --csv".into())),
        };
        if savings.is_none() && !self.allowances.is_empty() {
            return Err(Error::Input("--allow shares out a total, and this list has limits".into()));
        }
        let first = self.allowances.iter().map(|(payee, amount)| Ok((party(wallet, payee, warnings)?, *amount)));
        let (first, &Self { term, notice, fee, repay_within, open_within, .. }) =
            (first.collect::<Result<Vec<_>>>()?, self);
        let terms = rows.into_iter().enumerate().map(|(place, (member, limit))| {
            let total = savings.as_ref().map(|all| TotalTerms::new(all[place], first.clone()));
            (Terms { member, limit, term, notice, fee, repay_within, open_within }, total)
        });
        Ok(terms.collect())
    }

    pub fn run(self, context: &Context) -> Result<Output> {
        let (wallet, mut warnings) = (context.wallet()?, Vec::new());
        let (names, terms) = (wallet.contacts().names()?, self.terms(&wallet, &mut warnings)?);
        let members: Vec<_> = terms.iter().map(|(terms, _)| names.label(&terms.member)).collect();
        let named = |(review, who): (Result<MembershipDraft>, String)| match self.csv {
            Some(_) => review.map_err(|error| Error::typed(About { who, error })),
            None => review,
        };
        let reviews = MembershipDraft::of_terms(&wallet, terms, context.now_ms())?.into_iter().zip(members).map(named);
        let mut reviews = reviews.collect::<Result<Vec<_>>>()?;
        if let Some(folder) = &self.folder {
            return invite_many(context, &wallet, &reviews, warnings, folder);
        }
        let review = reviews.remove(0);
        let warnings = [sentences(&review.warnings), warnings].concat();
        confirm(context, &wallet, &review, &warnings)?;
        let invite = review.sign_as_guarantor(&wallet, &context.unlock(&wallet)?, context.now_ms())?;
        self.destination.deliver_text(
            context,
            message::Invite::NAME,
            invite.line(wallet.pin().genesis)?,
            json(&wallet, &review, &warnings),
        )
    }
}

pub fn join(context: &Context, source: &str) -> Result<Output> {
    let wallet = context.wallet()?;
    let invite = message::read_invite(source, wallet.pin().genesis)?;
    let review = MembershipDraft::of_invite(&wallet, &invite, context.now_ms())?;
    let warnings = sentences(&review.warnings);
    confirm(context, &wallet, &review, &warnings)?;
    accept_invite(&wallet, &invite, &context.unlock(&wallet)?, context.now_ms())?;
    Ok(Output::saying(json(&wallet, &review, &warnings), "Signed. The next `overdraft sync` registers the membership."))
}
