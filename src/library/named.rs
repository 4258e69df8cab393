//! The named series and structures of the prelude.

table! { "named series";
    "starx" => Prelude, "1/(1 - x), from starx = 1 + x*starx.", "take 3 starx", "[1, 1, 1]";
    "expx" => Prelude, "exp x, from expx = 1 + integ expx.", "take 4 expx", "[1, 1, 1/2, 1/6]";
    "lgnx" => Prelude, "log(1 + x).", "take 4 lgnx", "[0, 1, -1/2, 1/3]";
    "sinx" => Prelude, "sin x, from sinx = integ cosx.", "take 4 sinx", "[0, 1, 0, -1/6]";
    "cosx" => Prelude, "cos x, from cosx = 1 - integ sinx.", "take 3 cosx", "[1, 0, -1/2]";
    "tanx" => Prelude, "tan x, from tanx = integ (1 + tanx^2).", "take 6 (e2o tanx)", "[0, 1, 0, 2, 0, 16]";
    "secx" => Prelude, "sec x, from secx = 1 + integ (secx*tanx).", "take 5 (e2o secx)", "[1, 0, 1, 0, 5]";
    "sinhx" => Prelude, "sinh x.", "take 4 sinhx", "[0, 1, 0, 1/6]";
    "coshx" => Prelude, "cosh x.", "take 3 coshx", "[1, 0, 1/2]";
    "tanhx" => Prelude, "tanh x.", "take 4 tanhx", "[0, 1, 0, -1/3]";
    "gdx" => Prelude, "The Gudermannian, the integral of 1/cosh x.", "take 6 (e2o gdx)", "[0, 1, 0, -1, 0, 5]";
    "arctanx" => Prelude, "atan x.", "take 4 arctanx", "[0, 1, 0, -1/3]";
    "arcsinx" => Prelude, "asin x.", "take 4 arcsinx", "[0, 1, 0, 1/6]";
    "set" => Prelude, "Sets of labelled things: exp x.", "take 6 (e2o (set o nonEmptySet))", "[1, 1, 2, 5, 15, 52]";
    "list" => Prelude, "Lists: 1/(1 - x).", "take 5 (e2o list)", "[1, 1, 2, 6, 24]";
    "cycle" => Prelude, "Cycles: -log(1 - x).", "take 5 (e2o cycle)", "[0, 1, 1, 2, 6]";
    "emptySet" => Prelude, "The set of nothing: 1.", "take 2 emptySet", "[1, 0]";
    "nonEmptySet" => Prelude, "Sets of one thing or more.", "take 3 (e2o nonEmptySet)", "[0, 1, 1]";
    "nonEmptyList" => Prelude, "Lists of one thing or more.", "take 3 nonEmptyList", "[0, 1, 1]";
    "pluralSet" => Prelude, "Sets of two things or more.", "take 4 (e2o pluralSet)", "[0, 0, 1, 1]";
    "pluralList" => Prelude, "Lists of two things or more.", "take 4 pluralList", "[0, 0, 1, 1]";
}
