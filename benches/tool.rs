//! The tool at scale: memory on a long pipe, and the gain from a second thread.

mod harness;

use harness::common::{data, inputs::Rng, run, scratch};
use harness::{selected, verdict};
use std::io::{Read, Write};
use std::process::{Command, Stdio};
use std::{fs, thread, time::Instant};

fn main() {
    // First: a child's peak memory starts from what this process holds when it spawns it.
    if selected("tool: pipe") {
        long_pipe();
    }
    if selected("tool: threads") {
        threads();
    }
}

fn rlekit() -> Command {
    Command::new(env!("CARGO_BIN_EXE_rlekit"))
}

/// With the default codecs, on data that makes the tool use each of them.
fn long_pipe() {
    const PIECE: usize = 2 << 20;
    const PIECES: usize = (5 << 30) / PIECE;
    println!("\n## tool: pipe, 5 GiB through compress and decompress");
    let kinds = [
        data::read("corpora/silesia/dickens")[..PIECE].to_vec(),
        Rng(1).noise(PIECE),
        vec![0; PIECE],
    ];
    let piece = |i: usize| &kinds[if i.is_multiple_of(32) { 0 } else { 1 + i % 2 }];

    let start = Instant::now();
    let mut compress =
        rlekit().arg("compress").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut decompress = rlekit()
        .arg("decompress")
        .stdin(compress.stdout.take().unwrap())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let (mut input, mut output) =
        (compress.stdin.take().unwrap(), decompress.stdout.take().unwrap());
    thread::scope(|scope| {
        scope.spawn(move || (0..PIECES).for_each(|i| input.write_all(piece(i)).unwrap()));
        let mut back = vec![0; PIECE];
        for i in 0..PIECES {
            output.read_exact(&mut back).unwrap();
            assert!(back == *piece(i), "piece {i} differs");
        }
        assert_eq!(output.read(&mut back).unwrap(), 0);
    });
    assert!(compress.wait().unwrap().success() && decompress.wait().unwrap().success());

    // SAFETY: `rusage` is plain integers, and the call fills it.
    let peak = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::getrusage(libc::RUSAGE_CHILDREN, &mut usage);
        usage.ru_maxrss / 1024
    };
    verdict(
        peak < 256,
        &format!("the larger process peaks at {peak} MiB (target 256), in {:.0?}", start.elapsed()),
    );
}

fn threads() {
    println!("\n## tool: threads, blocksort on the Silesia files");
    let dir = scratch("bench-threads");
    let files: Vec<_> = data::list("corpora/silesia").iter().map(|name| data::read(name)).collect();
    fs::write(dir.join("data"), files.concat()).unwrap();
    run(rlekit().args(["compress", "-c", "blocksort", "data"]).current_dir(&dir));
    for args in [&["compress", "-c", "blocksort", "data"][..], &["decompress", "data.rlk"]] {
        let mut best = [f64::MAX; 2];
        for round in 0..6 {
            let (start, threads) = (Instant::now(), ["1", "2"][round % 2]);
            run(rlekit()
                .args(args)
                .args(["-o", "/dev/null", "--threads", threads])
                .current_dir(&dir));
            best[round % 2] = best[round % 2].min(start.elapsed().as_secs_f64());
        }
        let gain = best[0] / best[1];
        verdict(
            gain >= 1.7,
            &format!("{} is {gain:.2} x as fast on two threads (target 1.7)", args[0]),
        );
    }
}
