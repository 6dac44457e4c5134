-- | Which products are worth unboxing, that is, passing as their fields.
--
-- > entry config n = config `seq` Entry config n
--
-- This function is strict in @config@, but reads none of its fields. If it were given the fields, it
-- would have to build the record again at each call. So, as in GHC, a product stays in its box unless
-- some code reads a field of it. This affects only speed.
module Rmbf.Boxes (Reads, findReads, fieldsRead) where

import Data.List (transpose)
import GHC.Plugins
import GHC.Types.Demand (splitProdDmd_maybe, splitStrictSig)
import Rmbf.Names (Named (..), definitions, parameters, subterms)

-- | What happens to the value of each variable.
newtype Reads = Reads (VarEnv [Use])

data Use
  = -- | The value gets another name, as a parameter or as the binder of a @case@.
    Renamed Var
  | -- | A field of the value is read. The variables name the fields, and there are none if an import reads it.
    Opened [Var]

findReads :: [Bind Named] -> Reads
findReads binds = Reads (foldr add emptyVarEnv (concatMap uses terms))
  where
    terms = subterms binds
    add (v, use) env = extendVarEnv_C (flip (++)) env v [use]
    mentioned = mkVarSet [v | Var v <- terms]
    paramsOf = mkVarEnv [(var f, map var (fst (parameters rhs))) | (_, f, rhs) <- definitions binds]
    uses (Case scrutinee b _ alts) =
      [(v, Renamed (var b)) | v <- variable scrutinee]
        ++ [(var b, Opened fields) | (_, binders, _) <- alts, let fields = filter isId (map var binders), any (`elemVarSet` mentioned) fields]
    uses (App function argument) =
      let (callee, earlier) = collectArgs function
       in [(v, use) | f <- variable callee, v <- variable argument, Just use <- take 1 (drop (valArgCount earlier) (passedTo f))]
    uses _ = []
    -- What a function does with each of its arguments.
    passedTo f = case lookupVarEnv paramsOf f of
      Just params -> map (Just . Renamed) params
      Nothing -> [Opened [] <$ splitProdDmd_maybe demand | demand <- fst (splitStrictSig (idStrictness f))]

-- | The variable that a term is once its types are erased, if it is one.
variable :: Expr Named -> [Var]
variable e = [v | ([], Var v) <- [parameters e]]

-- | Given the variables that name a product, those that name each of its fields, if any field is read.
fieldsRead :: Reads -> [Var] -> Maybe [[Var]]
fieldsRead (Reads env) names = case patterns emptyVarSet names of
  [] -> Nothing
  found -> Just (transpose found)
  where
    patterns _ [] = []
    patterns seen (v : rest)
      | v `elemVarSet` seen = patterns seen rest
      | otherwise =
        let uses = lookupWithDefaultVarEnv env [] v
         in [fields | Opened fields <- uses] ++ patterns (extendVarSet seen v) ([other | Renamed other <- uses] ++ rest)
