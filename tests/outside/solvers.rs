//! The real Oink and PGSolver, behind pgopt and beside its stand-ins.

use std::path::PathBuf;

use crate::callers::{Regions, call, console_regions, folder, seconds, winners_among_log, won_by};
use crate::needs::{Source, games, program};
use crate::program::Folder;
use crate::support::{fixture, for_seeds, random_rough_game, random_total_game, text};

/// The games of the corpus that the peers solve at once, as plain text.
fn real_games(parts: &[&str]) -> impl Iterator<Item = String> {
    let paths: Vec<PathBuf> = parts
        .iter()
        .flat_map(|part| games().join(part).read_dir().unwrap())
        .map(|entry| entry.unwrap().path())
        .collect();
    paths.into_iter().map(|path| {
        let bytes = std::fs::read(&path).unwrap();
        match path.extension().is_some_and(|extension| extension == "gz") {
            true => std::io::read_to_string(flate2::read::GzDecoder::new(&bytes[..])).unwrap(),
            false => String::from_utf8(bytes).unwrap(),
        }
    })
}

/// Runs `script` on awkward files and random games, or on all real games, with `game.pg` as the game and
/// `$PEER` as the peer.
fn with_peer(source: Source, peer: &str, script: &str) {
    let program = program(peer);
    let folder = Folder::new();
    let check = |game: Vec<u8>, pipeline: &str| {
        folder.write("game.pg", &game);
        let run = folder.shell(&format!(
            "PEER={}; PIPELINE={pipeline}; {script}",
            shlex::try_quote(program.to_str().unwrap()).unwrap()
        ));
        assert_eq!(
            run.status,
            0,
            "{pipeline} on {:.2000}: {:.2000}",
            String::from_utf8_lossy(&game),
            run.err
        );
    };
    if source == Source::Corpus {
        return real_games(&["synthesis", "model-checking"])
            .for_each(|game| check(game.into_bytes(), "selfloop,psolB"));
    }
    for name in [
        "start",
        "sparse-ids",
        "labels",
        "labels-latin1",
        "labels-with-quotes",
        "large-priorities",
        "negative-priorities",
        "dead-ends",
        "no-nodes",
    ] {
        for pipeline in &["deadend", "psolQ"] {
            check(std::fs::read(fixture(&format!("dialects/{name}.pg"))).unwrap(), pipeline);
        }
    }
    for_seeds(20, |rng| check(random_rough_game(rng, 40).into_bytes(), "selfloop,psol,contract,bisim"));
}

pub fn oink_takes_what_is_left(source: Source) {
    with_peer(
        source,
        "oink",
        r#"pgopt game.pg -p $PIPELINE | "$PEER" --verify
           pgopt game.pg -p $PIPELINE,external --solver "$PEER" --verify
           pgopt game.pg -p $PIPELINE -o rest.pg --map rest.map
           "$PEER" rest.pg rest.sol
           pgopt extend game.pg rest.map rest.sol | pgopt verify game.pg -"#,
    );
}

pub fn pgsolver_takes_what_is_left_and_calls_pgopt(source: Source) {
    with_peer(
        source,
        "pgsolver",
        r#"pgopt game.pg -p $PIPELINE,external --solver "$PEER" --verify
           pgopt game.pg -p $PIPELINE --map rest.map | tee rest.pg | "$PEER" -global recursive --printsolonly > rest.sol
           pgopt extend game.pg rest.map rest.sol | pgopt verify game.pg -
           "$PEER" -global recursive rest.pg > console.txt
           pgopt extend game.pg rest.map console.txt | pgopt verify game.pg -
           if [ "$(wc -l < rest.pg)" -gt 1 ]; then
               "$PEER" -global external_solver -x "$(command -v pgopt)" --verify rest.pg | grep ' - valid solution'
           fi"#,
    );
}

/// Calls `check` with each game in turn as `game.pg`.
fn for_games(source: Source, folder: &Folder, check: impl Fn()) {
    let check_on = |game: String| {
        folder.write("game.pg", game);
        check();
    };
    match source {
        Source::Own => for_seeds(30, |rng| check_on(text(&random_total_game(rng, 40)))),
        Source::Corpus => real_games(&["small", "synthesis", "model-checking"]).for_each(check_on),
    }
}

pub fn callers_of_oink_see_no_difference(source: Source) {
    let real = program("oink");
    let folder = folder();
    for_games(source, &folder, || {
        folder.write("line.pg", folder.read("game.pg").replace('\n', ""));
        let [theirs, ours] = [real.clone(), folder.path("oink")].map(|oink| {
            call(&folder, &oink, "game.pg game.sol", "game.pg");
            folder.output("verify game.pg game.sol");
            let file = folder.read("game.sol");
            let timed =
                call(&folder, &oink, "--zlk -w -1 --no-loops --no-single --no-wcwc -v game.pg", "game.pg");
            assert!(seconds(&timed, "solving took") >= 0.0);
            (
                file.lines().next().map(str::to_owned),
                winners_among_log(&file),
                winners_among_log(&call(&folder, &oink, "-o /dev/stdout", "line.pg")),
                won_by(&call(&folder, &oink, "-v -p", "game.pg")),
            )
        });
        assert!(!ours.1.is_empty() && ours.3 != Regions::default());
        assert_eq!(theirs, ours);
    });
}

pub fn callers_of_pgsolver_see_no_difference(source: Source) {
    let real = program("pgsolver");
    let folder = folder();
    for_games(source, &folder, || {
        let [theirs, ours] = [real.clone(), folder.path("pgsolver")].map(|pgsolver| {
            let console = call(&folder, &pgsolver, "-global recursive game.pg", "game.pg");
            assert!(seconds(&console, "Chosen solver `recursive'") >= 0.0);
            folder.write("console", &console);
            folder.output("verify game.pg console");
            let plain = call(&folder, &pgsolver, "-global recursive --printsolonly", "game.pg");
            (console_regions(&console), plain.lines().next().map(str::to_owned), winners_among_log(&plain))
        });
        assert_eq!(theirs, ours);
    });
}
