use std::alloc::{GlobalAlloc, Layout, System};

use mimalloc::MiMalloc;

/// Reading and preparing make many small allocations on every core, which suits mimalloc. Huge
/// ones go to the system, which grows them without a copy and takes them back at once.
struct BySize;

#[global_allocator]
static ALLOCATOR: BySize = BySize;

const HUGE: usize = 32 << 20;

// SAFETY: a block's size says which allocator has it, and a block that changes sides is moved.
unsafe impl GlobalAlloc for BySize {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        unsafe { if layout.size() < HUGE { MiMalloc.alloc(layout) } else { System.alloc(layout) } }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe {
            if layout.size() < HUGE {
                MiMalloc.dealloc(block, layout)
            } else {
                System.dealloc(block, layout)
            }
        }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        unsafe {
            match (layout.size() < HUGE, size < HUGE) {
                (true, true) => MiMalloc.realloc(block, layout, size),
                (false, false) => System.realloc(block, layout, size),
                _ => {
                    let new = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
                    if !new.is_null() {
                        new.copy_from_nonoverlapping(block, layout.size().min(size));
                        self.dealloc(block, layout);
                    }
                    new
                }
            }
        }
    }
}

fn main() -> std::process::ExitCode {
    vkrex::main()
}
