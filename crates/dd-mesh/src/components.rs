/// The connected components of items that are joined in pairs.
///
/// Components are numbered in the order of their first items.
///
/// ```
/// let components = dd_mesh::Components::new(4, [(3, 1)]);
/// assert_eq!(components.labels(), [0, 1, 2, 1]);
/// assert_eq!(components.count(), 3);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Components {
    labels: Vec<usize>,
    count: usize,
}

impl Components {
    /// Finds the components of the items `0..items`.
    ///
    /// # Panics
    /// If a link names an item outside that range.
    pub fn new(items: usize, links: impl IntoIterator<Item = (usize, usize)>) -> Self {
        let mut parents: Vec<usize> = (0..items).collect();
        links.into_iter().for_each(|(a, b)| {
            let (a, b) = (root(&mut parents, a), root(&mut parents, b));
            parents[a.max(b)] = a.min(b);
        });

        // A parent comes before its children, so one pass turns parents into labels.
        let (mut labels, mut count) = (parents, 0);
        for item in 0..items {
            if labels[item] == item {
                labels[item] = count;
                count += 1;
            } else {
                labels[item] = labels[labels[item]];
            }
        }
        Self { labels, count }
    }

    /// The component of each item.
    pub fn labels(&self) -> &[usize] {
        &self.labels
    }

    /// The number of components.
    pub fn count(&self) -> usize {
        self.count
    }
}

#[inline]
fn root(parents: &mut [usize], mut item: usize) -> usize {
    while parents[item] != item {
        parents[item] = parents[parents[item]];
        item = parents[item];
    }
    item
}
