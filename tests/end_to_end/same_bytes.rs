//! The same inputs give the same bytes, whatever the threads, the vector level or the place.

use crate::support::{Finished, Project, RandomFund, assert_same_folders};

/// 300 scenarios fill two blocks, and end the third on a half-empty vector.
const SETTINGS: [&str; 2] = ["scenarios.count=300", "horizon=12"];

fn funds() -> [Project; 3] {
    [RandomFund::savings(1), RandomFund::with_pensions(2), RandomFund::with_pensions(3)].map(RandomFund::project)
}

#[test]
fn on_1_2_and_5_threads() {
    for project in funds() {
        for threads in ["1", "2", "5"] {
            Finished::of(project.run_command(threads, &SETTINGS).args(["--threads", threads])).succeeds();
            assert!(project.read(&format!("{threads}/run.log")).contains(&format!(" {threads} threads")));
        }
        assert_same_folders(&project.path("1"), &project.path("2"));
        assert_same_folders(&project.path("1"), &project.path("5"));
    }
}

/// A level that the processor lacks falls back on the one below.
#[test]
fn at_every_vector_level() {
    for project in funds() {
        for level in ["baseline", "avx2", "avx512"] {
            Finished::of(project.run_command(level, &SETTINGS).env("ALMANACH_SIMD", level)).succeeds();
        }
        assert!(project.read("baseline/run.log").contains("vector level baseline"));
        assert!(!project.read("avx2/run.log").contains("vector level avx512"));
        assert_same_folders(&project.path("baseline"), &project.path("avx2"));
        assert_same_folders(&project.path("baseline"), &project.path("avx512"));
    }
}

/// The C library picks other `exp` and `log` routines when told that the processor is older.
#[test]
fn in_another_folder_with_another_c_library() {
    let [here, there] = [RandomFund::with_pensions(4); 2].map(RandomFund::project);
    here.run("out", &SETTINGS);
    let older = ("GLIBC_TUNABLES", "glibc.cpu.hwcaps=-AVX2,-FMA");
    Finished::of(there.run_command("elsewhere", &SETTINGS).envs([older, ("TZ", "Asia/Tokyo")])).succeeds();
    assert_same_folders(&here.path("out"), &there.path("elsewhere"));
}

#[test]
fn a_scenario_does_not_depend_on_the_count() {
    let project = RandomFund::with_pensions(5).project();
    let [few, many] = ["10", "140"].map(|count| project.run(count, &[&format!("scenarios.count={count}")]));
    let [few, many] = [few, many].map(|output| output.table("valuation_by_scenario").numbers("best_estimate"));
    assert_eq!(few, many[..11]);
}
