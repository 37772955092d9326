//! How a step cuts the grid into pieces, and which way each is done.

use core::ops::Range;

use crate::simd::MARGIN;

/// The farthest that a step with a pipeline reaches, in whole vectors: four stages and the filter.
pub(super) const MAX_HALO: usize = 2 * MARGIN;
/// No piece is shorter, unless the grid is. So only the first and the last can see an edge.
const SHORTEST: usize = MAX_HALO + 3 * MARGIN;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Way {
    /// Stage by stage, through memory. It can do any piece.
    Wavefront,
    /// Through the pipeline if there is one, where there is neither forcing nor an edge within the halo.
    Layer,
    /// The same or through the chain, where the halo is also flat.
    Flat,
}

/// What a pipeline asks of its pieces, in points.
#[derive(Clone, Copy, Debug)]
pub(super) struct Needs {
    /// Their lengths are multiples of this.
    pub round: usize,
    /// It reads this far beyond each end.
    pub overhang: usize,
}

/// All lengths are in points, and all but the ends of `flat` are whole vectors.
#[derive(Debug)]
pub(super) struct Plan {
    pub end: usize,
    /// How far a step reaches.
    pub halo: usize,
    pub flat: Range<usize>,
    pub forced: Option<Range<usize>>,
    pub pipeline: Needs,
}

impl Plan {
    /// The end of the piece that begins at `front`, and its way.
    pub fn piece(&self, front: usize) -> (usize, Way) {
        let Needs { round, overhang } = self.pipeline;
        // A shorter piece does not repay the filling of the pipeline.
        let (rim, least) = (overhang.max(SHORTEST), 3 * overhang.max(SHORTEST));
        let forced = self.forced.as_ref().filter(|forced| front < forced.end + self.halo);
        let clear = forced.map_or(usize::MAX, |forced| forced.start.saturating_sub(self.halo));
        let clear = clear.min(self.end.saturating_sub(rim));
        let flat = self.flat.start + self.halo..clear.min(self.flat.end.saturating_sub(self.halo));
        let (limit, way) = match front < flat.start {
            false if flat.end >= front + least => (flat.end, Way::Flat),
            true if flat.end >= flat.start.max(front + least) + round + least => {
                ((flat.start + round - 1).max(front + least), Way::Layer)
            }
            _ => (clear, Way::Layer),
        };
        if front >= rim && limit >= front + least {
            return (limit - (limit - front) % round, way);
        }
        // The wavefront, up to where the pipeline may be able to go on.
        let resumes = match forced {
            _ if front < rim && clear >= rim + least => rim,
            Some(forced) => rim.max(forced.end + self.halo),
            None => self.end,
        };
        let resumes = resumes.max(front + SHORTEST);
        (if resumes + least + rim <= self.end { resumes } else { self.end }, Way::Wavefront)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pieces_cover_the_grid_and_keep_the_pipeline_where_it_is_right() {
        let (halo, needs, mut seen) = (16, Needs { round: 24, overhang: 96 }, [0; 3]);
        let places = || [0, 8, 96, 400, 1000, 1704, 2904, 3000].into_iter();
        let ranges = |to: usize| {
            let pairs = places().flat_map(|start| places().map(move |end| start..end));
            pairs.filter(move |range| !range.is_empty() && range.end <= to)
        };
        for end in places().skip(1) {
            let forcings = || ranges(end).map(Some).chain([None]);
            for (flat, forced) in ranges(end).flat_map(|a| forcings().map(move |b| (a.clone(), b)))
            {
                let plan = Plan { end, halo, flat, forced, pipeline: needs };
                let mut front = 0;
                while front < end {
                    let (back, way) = plan.piece(front);
                    assert!(
                        back >= front + SHORTEST.min(end) && back <= end && back % 8 == 0,
                        "{plan:?}"
                    );
                    let is_right = match way {
                        Way::Wavefront => true,
                        _ => {
                            let unforced = |own: &Range<usize>| {
                                own.end + halo <= front || back + halo <= own.start
                            };
                            let is_flat =
                                plan.flat.start + halo <= front && back + halo <= plan.flat.end;
                            (back - front) % needs.round == 0
                                && front >= needs.overhang
                                && back + needs.overhang <= end
                                && plan.forced.as_ref().is_none_or(unforced)
                                && (is_flat || way == Way::Layer)
                        }
                    };
                    assert!(is_right, "{way:?} on {front}..{back} of {plan:?}");
                    (front, seen[way as usize]) = (back, seen[way as usize] + 1);
                }
            }
        }
        assert!(seen.iter().all(|&count| count > 100), "{seen:?}");
    }
}
