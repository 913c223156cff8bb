//! Markdown tables.

/// Prints the title and the header. The first column is text, and the others are numbers.
pub fn start(title: &str, columns: &[&str]) {
    println!("\n### {title}\n");
    println!("| {} |", columns.join(" | "));
    println!("| --- |{}", " ---: |".repeat(columns.len() - 1));
}

pub fn row(label: &str, cells: impl IntoIterator<Item = String>) {
    println!("| {label} | {} |", cells.into_iter().collect::<Vec<_>>().join(" | "));
}

/// Prints rows of sizes, and then their totals.
pub fn sizes<'a, const N: usize>(rows: impl IntoIterator<Item = (&'a str, [usize; N])>) {
    let mut totals = [0; N];
    for (label, sizes) in rows {
        row(label, sizes.map(bytes));
        totals.iter_mut().zip(sizes).for_each(|(total, size)| *total += size);
    }
    row("total", totals.map(bytes));
}

/// With commas between the thousands.
pub fn bytes(size: usize) -> String {
    if size < 1000 {
        size.to_string()
    } else {
        format!("{},{:03}", bytes(size / 1000), size % 1000)
    }
}

pub fn percent(part: usize, whole: usize) -> String {
    format!("{:.2}", 100.0 * part as f64 / whole as f64)
}
