{-# LANGUAGE OverloadedStrings #-}

-- | GHC's Core as rmbf's: types, casts and the values of literals are erased.
module Rmbf.Translate (Translation (..), translate, write, importsOf, identifier, pack, spaced) where

import Data.ByteString.Builder (Builder, hPutBuilder, intDec, string7)
import Data.Char (isAlpha, isAlphaNum)
import Data.List (intersperse, partition)
import GHC.Builtin.Names (hasKey, runRWKey)
import GHC.Builtin.PrimOps (PrimOp (KeepAliveOp))
import GHC.Plugins hiding ((<>))
import GHC.Types.Demand
import Rmbf.Effects
import Rmbf.Names
import System.IO (IOMode (WriteMode), withBinaryFile)

-- | A module as a program, and equations for the names that it does not define.
data Translation = Translation {program :: Builder, assumed :: Builder}

-- | Writes @STEM.core@ and @STEM.assume.rmbf@, and returns their paths.
write :: FilePath -> Translation -> IO (FilePath, FilePath)
write stem translation = (,) <$> save ".core" program <*> save ".assume.rmbf" assumed
  where
    save suffix part = do
      withBinaryFile (stem ++ suffix) WriteMode (`hPutBuilder` part translation)
      return (stem ++ suffix)

translate :: [Bind Named] -> Translation
translate binds =
  Translation
    { program = mconcat [definition scope d <> ";\n\n" | d <- flattenBinds binds],
      assumed = "after_effect(rest) = 1\nkeep_alive(value) = 1\n" <> foldMap assumption imports
    }
  where
    own = bind (bindersOfBinds binds) emptyVarEnv
    mentioned = importsOf [var <$> rhs | (_, rhs) <- flattenBinds binds]
    imports = nameImports (filter (not . (`elemVarEnv` own)) mentioned)
    scope = bind imports own

-- | The global names in some terms, other than constructors.
importsOf :: [CoreExpr] -> [Id]
importsOf = exprsSomeFreeVarsList (\v -> isId v && isGlobalId v && not (isDataConWorkId v))

-- | An import's signature as an equation. A precise exception, as from @throwIO@, counts as a result,
-- and nothing is assumed of an action.
assumption :: Named -> Builder
assumption f = identifier (name f) <> header <> " = " <> body <> "\n"
  where
    (demands, divergence) = splitStrictSig (idStrictness (var f))
    params = ["x" <> intDec i | i <- [1 .. length demands]]
    header = if null params then "" else "(" <> joined ", " params <> ")"
    body
      | isAction (length demands) (idType (var f)) = "1"
      | divergence == Diverges = "0"
      | otherwise = joined " & " ("1" : [x | (x, demand) <- zip params demands, isStrictDmd demand])

-- | The text that stands for each variable.
type Scope = VarEnv Builder

bind :: [Named] -> Scope -> Scope
bind binders scope = extendVarEnvList scope [(var b, identifier (name b)) | b <- binders]

definition :: Scope -> (Named, Expr Named) -> Builder
definition scope (f, rhs) = names (f : params) <> " = " <> term (bind params scope) body
  where
    (params, body) = parameters rhs

term :: Scope -> Expr Named -> Builder
term scope e = case parameters e of
  (params@(_ : _), body) -> "(\\" <> names params <> " . " <> term (bind params scope) body <> ")"
  (_, Var v) -> variable scope v
  (_, call@App {}) ->
    let (f, args) = collectArgs call
     in "(" <> spaced (map (term scope) (f : filter isValArg args)) <> ")"
  (_, Let (NonRec b rhs) body) -> local "let" [definition scope (b, rhs)] (term (bind [b] scope) body)
  (_, Let (Rec group) body) ->
    let inner = bind (map fst group) scope
     in local "letrec" (map (definition inner) group) (term inner body)
  (_, Case scrutinee b _ alts) -> caseOf scope scrutinee b alts
  _ -> "0"

-- | Two of GHC's primitives call their argument, which an equation cannot say.
variable :: Scope -> Var -> Builder
variable scope v
  | Just con <- isDataConWorkId_maybe v = pack (dataConTag con) (dataConRepArity con)
  | v `hasKey` runRWKey = "(\\action . action 0)"
  | isPrimOpId_maybe v == Just KeepAliveOp = "(\\value world action . case keep_alive value of _ -> action world)"
  | otherwise = lookupVarEnv_NF scope v

-- | GHC's @case@ names the scrutinee's value. Where that name is used, a @let@ gives it.
caseOf :: Scope -> Expr Named -> Named -> [Alt Named] -> Builder
caseOf scope scrutinee b alts = case parameters scrutinee of
  ([], Var _) -> match value
  _ | isDeadBinder (var b) -> match value
  _ -> local "let" [names [b] <> " = " <> value] (match (names [b]))
  where
    value = term scope scrutinee
    match subject = "(case " <> subject <> " of\n  " <> arms (extendVarEnv scope (var b) subject) <> ")"
    arms inner
      | null alts = "_ -> " <> guarded "abort"
      | otherwise = joined ";\n  " (zipWith (arm inner) [0 ..] (specific ++ fallback))
    (fallback, specific) = partition isDefaultAlt alts
    arm inner position (con, binders, body) =
      let fields = filter (isId . var) binders
       in spaced [patternOf position con, names fields, "->", guarded (term (bind fields inner) body)]
    guarded rest = if isEffect scrutinee (idType (var b)) then "after_effect " <> rest else rest

-- | To rmbf any number may match, so a literal's position can stand for its value.
patternOf :: Int -> AltCon -> Builder
patternOf _ (DataAlt con) = "<" <> intDec (dataConTag con) <> ">"
patternOf position (LitAlt _) = intDec position
patternOf _ DEFAULT = "_"

local :: Builder -> [Builder] -> Builder -> Builder
local form group body = "(" <> form <> " " <> joined ";\n  " group <> " in\n  " <> body <> ")"

pack :: Int -> Int -> Builder
pack tag arity = "Pack{" <> intDec tag <> "," <> intDec arity <> "}"

names :: [Named] -> Builder
names = spaced . map (identifier . name)

identifier :: String -> Builder
identifier label@(first : _)
  | (isAlpha first || first == '_') && all (\c -> isAlphaNum c || c == '_' || c == '\'') label = string7 label
identifier label = "`" <> string7 label <> "`"

spaced :: [Builder] -> Builder
spaced = joined " "

joined :: Builder -> [Builder] -> Builder
joined separator = mconcat . intersperse separator
