//! What a Parquet file or folder says of itself.

use std::sync::Arc;

use arrow_array::{
    ArrayRef, Decimal128Array, FixedSizeBinaryArray, Int64Array, RecordBatch, TimestampMillisecondArray, UInt8Array,
    UInt16Array, UInt64Array,
};

use super::*;

/// Two policies with these identifiers, and their ages or dates of birth.
fn file(ids: ArrayRef, age: (&str, ArrayRef)) -> Vec<u8> {
    let sexes: ArrayRef = Arc::new(UInt8Array::from(vec![1, 2]));
    let reserves: ArrayRef = Arc::new(UInt16Array::from(vec![65_535, 7]));
    let columns = [("policy_id", ids), ("sex", sexes), age, ("euro_reserve", reserves)];
    containers::saved(&RecordBatch::try_from_iter(columns).unwrap())
}

fn same_in_text(ids: [&str; 2], ages: [u32; 2]) -> Vec<Contract> {
    policies(format!("policy_id,sex,age,euro_reserve\n{},M,{},65535\n{},F,{},7\n", ids[0], ages[0], ids[1], ages[1]))
        .clean()
}

#[test]
fn identifiers_keep_all_their_digits() {
    let long = 123_456_789_012_345_678_i128;
    let decimals = |scale: i8| {
        let values = [long, long + 1].map(|id| id * 10_i128.pow(scale as u32));
        Arc::new(Decimal128Array::from(values.to_vec()).with_precision_and_scale(38, scale).unwrap())
    };
    let uuids = FixedSizeBinaryArray::try_from_iter([1_u128, u128::MAX].map(u128::to_be_bytes).into_iter()).unwrap();
    let cases: [(ArrayRef, [&str; 2]); 5] = [
        (Arc::new(UInt8Array::from(vec![255, 1])), ["255", "1"]),
        (Arc::new(UInt64Array::from(vec![u64::MAX, u64::MAX - 1])), ["18446744073709551615", "18446744073709551614"]),
        (decimals(0), ["123456789012345678", "123456789012345679"]),
        (decimals(10), ["123456789012345678", "123456789012345679"]),
        (Arc::new(uuids), ["00000000-0000-0000-0000-000000000001", "ffffffff-ffff-ffff-ffff-ffffffffffff"]),
    ];
    for (ids, texts) in cases {
        let read = policies(file(ids, ("age", Arc::new(UInt8Array::from(vec![45, 62])))));
        assert_same(read.clean(), same_in_text(texts, [45, 62]));
    }
}

#[test]
fn a_timestamp_is_a_day_in_its_own_zone() {
    // Midnight of 1 January 1980 in each zone, and a second before it: a day early adds a year to the age.
    for (zone, offset) in [("Europe/Paris", 1), ("Indian/Reunion", 4), ("America/Martinique", -4), ("+11:00", 11)] {
        let midnight = (3652 * 24 - offset) * 3_600_000;
        let births = TimestampMillisecondArray::from(vec![midnight, midnight - 1000]).with_timezone(zone);
        let read = policies(file(Arc::new(Int64Array::from(vec![1, 2])), ("birth_date", Arc::new(births))));
        assert_eq!(read.clean().iter().map(|policy| policy.age).collect::<Vec<_>>(), [45, 46], "{zone}");
    }
}

#[test]
fn a_table_with_a_log_is_refused_from_above_and_from_inside() {
    let logs = [("_delta_log/0.json", "Delta"), ("metadata/v1.metadata.json", "Iceberg"), (".hoodie/1.commit", "Hudi")];
    for (log, format) in logs {
        let folder = tempfile::tempdir().unwrap();
        for (name, bytes) in [(log, b"{}".to_vec()), ("data/block=1/part.parquet", containers::parquet(0..3, true))] {
            let path = folder.path().join("table").join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, bytes).unwrap();
        }
        for input in ["", "table", "table/data", "table/data/block=1"] {
            read_path(&folder.path().join(input), json!({}), |reader, source| reader.policies(source, None))
                .refused(&[format, "deleted rows"]);
        }
    }
}
