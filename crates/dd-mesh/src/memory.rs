//! Asking for memory before it is needed, since an allocation that fails ends the process.

/// Whether this many more bytes of memory can be had now.
///
/// The memory is reserved, never touched, and given back at once. So the answer follows a cap on
/// the address space, but a system that promises more memory than it has may still run out.
///
/// ```
/// assert!(dd_mesh::has_memory_for(1000) && !dd_mesh::has_memory_for(usize::MAX));
/// ```
pub fn has_memory_for(bytes: usize) -> bool {
    // The system is asked first, because an allocator may keep the addresses of each trial.
    if memmap2::MmapMut::map_anon(bytes).is_ok() {
        return true;
    }
    // The allocator may still hold that much from earlier work.
    let mut block = Vec::<u8>::new();
    let is_granted = block.try_reserve_exact(bytes).is_ok();
    // The compiler may assume that an allocation which is never used succeeds.
    std::hint::black_box(&mut block);
    is_granted
}
