//! Choices that hold for a whole picture.

use crate::choice::choice;

choice! {
    /// Where attributes vary evenly. Depth always varies evenly on the screen.
    Interpolation {
        /// On the surface: perspective-correct.
        Perspective = "perspective",
        /// On the screen, which bends textures that recede.
        Affine = "affine",
    }
}

impl Interpolation {
    pub(crate) fn other(self) -> Self {
        if self == Self::Perspective { Self::Affine } else { Self::Perspective }
    }
}

choice! {
    /// How a face with four corners is filled.
    QuadMode {
        /// As the bilinear surface through its corners, solved at each pixel.
        Bilinear = "bilinear",
        /// As two triangles that share the diagonal from corner 0 to corner 2.
        Split = "split",
        /// As two triangles that share the diagonal from corner 1 to corner 3.
        SplitFlipped = "split-flipped",
        /// By the homography of its corners; bilinear where the outline is not convex.
        Projective = "projective",
    }
}

choice! {
    /// Coverage and depth samples in each pixel.
    SampleCount {
        /// One, at the centre.
        One = "1",
        /// Four, shaded once for each face and then averaged.
        Four = "4",
    }
}

impl SampleCount {
    /// The number of samples.
    pub fn count(self) -> usize {
        match self {
            Self::One => 1,
            Self::Four => 4,
        }
    }
}
