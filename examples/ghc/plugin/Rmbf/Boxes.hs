-- | Which products are worth unboxing, that is, passing as their fields.
--
-- > entry config n = config `seq` Entry config n
--
-- This function is strict in @config@, but reads none of its fields. If it were given the fields, it
-- would have to build the record again at each call. So, as in GHC, a product stays in its box unless
-- some code reads a field of it. This affects only speed.
module Rmbf.Boxes (Reads, Use (Renamed), findReads, fieldsRead) where

import Data.List (transpose)
import GHC.Plugins
import GHC.Types.Demand (Demand, splitProdDmd_maybe, splitStrictSig)
import Rmbf.Names (Named (..), definitions, parameters, subterms)

-- | What happens to the value of each variable.
newtype Reads = Reads (VarEnv [Use])

data Use
  = -- | The value gets another name, as a parameter or as the binder of a @case@.
    Renamed Var
  | -- | A field of the value is read. The lists say what happens to each field.
    Opened [[Use]]

findReads :: [Bind Named] -> Reads
findReads binds = Reads (foldr add emptyVarEnv (concatMap uses terms))
  where
    terms = subterms binds
    add (v, use) env = extendVarEnv_C (flip (++)) env v [use]
    mentioned = mkVarSet [v | Var v <- terms]
    paramsOf = mkVarEnv [(var f, map var (fst (parameters rhs))) | (_, f, rhs) <- definitions binds]
    uses (Case scrutinee b _ alts) =
      [(v, Renamed (var b)) | v <- variable scrutinee]
        ++ [(var b, use) | (_, binders, _) <- alts, use <- matched (filter isId (map var binders))]
    uses (App function argument) =
      let (callee, earlier) = collectArgs function
       in [(v, use) | f <- variable callee, v <- variable argument, use <- passedTo f (valArgCount earlier)]
    uses _ = []
    matched fields = [Opened [[Renamed field] | field <- fields] | any (`elemVarSet` mentioned) fields]
    passedTo f position = case lookupVarEnv paramsOf f of
      Just params -> map Renamed (take 1 (drop position params))
      Nothing -> concatMap demanded (take 1 (drop position (fst (splitStrictSig (idStrictness f)))))

-- | What an import does with an argument, going by its signature.
demanded :: Demand -> [Use]
demanded demand = [Opened (map demanded fields) | Just fields <- [splitProdDmd_maybe demand]]

-- | The variable that a term is once its types are erased, if it is one.
variable :: Expr Named -> [Var]
variable e = [v | ([], Var v) <- [parameters e]]

-- | Given what happens to a product, what happens to each of its fields, if any field is read.
fieldsRead :: Reads -> [Use] -> Maybe [[Use]]
fieldsRead (Reads env) uses = case patterns emptyVarSet uses of
  [] -> Nothing
  found -> Just (map concat (transpose found))
  where
    patterns _ [] = []
    patterns seen (Opened fields : rest) = fields : patterns seen rest
    patterns seen (Renamed v : rest)
      | v `elemVarSet` seen = patterns seen rest
      | otherwise = patterns (extendVarSet seen v) (lookupWithDefaultVarEnv env [] v ++ rest)
