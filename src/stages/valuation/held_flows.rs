//! Holds the flows of a batch of scenarios, which are projected year by year but written cohort by cohort.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use crate::math::Lanes;

/// The `N` figures of one cohort, by year.
type CohortFlows<const N: usize> = Vec<[Lanes; N]>;

pub enum HeldFlows<const N: usize> {
    /// By cohort.
    InMemory(Vec<CohortFlows<N>>),
    OnDisk(Spill<N>),
}

impl<const N: usize> HeldFlows<N> {
    pub fn in_memory(cohorts: usize, years: usize) -> Self {
        Self::InMemory((0..cohorts).map(|_| Vec::with_capacity(years)).collect())
    }

    /// `file` is empty, and open for reading and writing.
    pub fn on_disk(cohorts: usize, file: File) -> Self {
        Self::OnDisk(Spill { file: Mutex::new(file), cohorts, years: 0, failure: None })
    }

    /// Takes the next year's figures of every cohort. The projection cannot stop on a full disk, so that
    /// failure is kept for [`Self::read`] to return.
    pub fn add_year(&mut self, figures: impl Iterator<Item = [Lanes; N]>) {
        match self {
            Self::InMemory(cohorts) => {
                for (years, figures) in cohorts.iter_mut().zip(figures) {
                    years.push(figures);
                }
            }
            Self::OnDisk(spill) if spill.failure.is_none() => spill.failure = spill.add_year(figures).err(),
            Self::OnDisk(_) => {}
        }
    }

    pub fn read(&self, cohorts: Range<usize>) -> io::Result<Cow<'_, [CohortFlows<N>]>> {
        match self {
            Self::InMemory(all) => Ok(Cow::Borrowed(&all[cohorts])),
            Self::OnDisk(spill) => spill.read(cohorts).map(Cow::Owned),
        }
    }
}

/// A file of doubles, by year, then cohort, then figure, then scenario.
pub struct Spill<const N: usize> {
    file: Mutex<File>,
    cohorts: usize,
    years: usize,
    failure: Option<io::Error>,
}

impl<const N: usize> Spill<N> {
    /// The bytes of one cohort's year.
    const RECORD: usize = N * size_of::<Lanes>();
    const WRITE_BUFFER: usize = 256 << 10;

    fn add_year(&mut self, figures: impl Iterator<Item = [Lanes; N]>) -> io::Result<()> {
        let file = self.file.get_mut().unwrap_or_else(PoisonError::into_inner);
        let mut writer = BufWriter::with_capacity(Self::WRITE_BUFFER, file);
        for record in figures {
            for figure in &record {
                writer.write_all(figure.0.map(f64::to_ne_bytes).as_flattened())?;
            }
        }
        self.years += 1;
        writer.flush()
    }

    fn read(&self, cohorts: Range<usize>) -> io::Result<Vec<CohortFlows<N>>> {
        if let Some(failure) = &self.failure {
            return Err(io::Error::new(failure.kind(), failure.to_string()));
        }
        let mut flows: Vec<CohortFlows<N>> = cohorts.clone().map(|_| Vec::with_capacity(self.years)).collect();
        let mut bytes = vec![0; cohorts.len() * Self::RECORD];
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        for year in 0..self.years {
            file.seek(SeekFrom::Start((year * self.cohorts + cohorts.start) as u64 * Self::RECORD as u64))?;
            file.read_exact(&mut bytes)?;
            for (years, record) in flows.iter_mut().zip(bytes.chunks_exact(Self::RECORD)) {
                let mut figures = [Lanes::ZERO; N];
                for (figure, bytes) in figures.iter_mut().zip(record.chunks_exact(size_of::<Lanes>())) {
                    let (numbers, _) = bytes.as_chunks();
                    *figure = Lanes::from_fn(|lane| f64::from_ne_bytes(numbers[lane]));
                }
                years.push(figures);
            }
        }
        Ok(flows)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failure_to_write_comes_out_on_reading() {
        let scratch = tempfile::NamedTempFile::new().unwrap();
        // Long enough to be read, so that only the failed write can be the error.
        scratch.as_file().set_len(1 << 12).unwrap();
        let mut flows = HeldFlows::on_disk(1, File::open(scratch.path()).unwrap());
        flows.add_year([[Lanes::ONE]].into_iter());
        assert!(flows.read(0..1).is_err());
    }
}
