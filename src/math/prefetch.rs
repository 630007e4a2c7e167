//! Asks the processor for memory before it is needed. It changes no figure, and may name any address.
//!
//! A large book does not fit in the caches, so without this the yearly step mostly waits.

/// The bytes that memory sends at once.
const LINE: usize = 64;

/// How far ahead a list is fetched: enough to cover the wait, and little enough to stay in the nearest cache.
const AHEAD: usize = 2048;

#[cfg(target_arch = "x86_64")]
fearless_simd::kernel!(
    #[inline(always)]
    fn fetch_with(sse2: Sse2, address: *const i8) {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address);
    }
);

#[inline(always)]
#[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
fn fetch<T>(item: *const T) {
    #[cfg(target_arch = "x86_64")]
    if let Some(sse2) = fearless_simd::Level::baseline().as_sse2() {
        for line in 0..size_of::<T>().div_ceil(LINE) {
            fetch_with(sse2, item.cast::<i8>().wrapping_add(line * LINE));
        }
    }
}

/// Fetches one item of a list.
#[inline(always)]
pub fn at<T>(items: &[T], place: usize) {
    fetch(items.as_ptr().wrapping_add(place));
}

/// Fetches what comes later in the list that `item` belongs to.
#[inline(always)]
pub fn after<T>(item: &T) {
    fetch(std::ptr::from_ref(item).wrapping_byte_add(AHEAD));
}
