{-# LANGUAGE DeriveTraversable #-}
{-# LANGUAGE StandaloneDeriving #-}

-- | rmbf reports by name, and GHC's binders may shadow one another. So each gets a name of its own.
module Rmbf.Names (Named (..), Place (..), nameBinders, nameImports, subterms, definitions, parameters) where

import Data.Char (isAscii, isPrint, isSpace)
import Data.List (mapAccumL)
import GHC.Plugins

data Named = Named {name :: String, var :: Var}

-- These instances visit every binder of a term.
deriving instance Functor Expr
deriving instance Foldable Expr
deriving instance Traversable Expr
deriving instance Functor Bind
deriving instance Foldable Bind
deriving instance Traversable Bind

nameBinders :: CoreProgram -> [Bind Named]
nameBinders = snd . mapAccumL (mapAccumL next) (1 :: Int)
  where
    next n v = (n + 1, withSuffix (show n) v)

nameImports :: [Id] -> [Named]
nameImports = zipWith (\n -> withSuffix ('i' : show n)) [1 :: Int ..]

-- | The suffix also keeps a name from being a keyword. No name needs an escape in Core or in JSON.
withSuffix :: String -> Var -> Named
withSuffix suffix v = Named (filter harmless (getOccString v) ++ "_" ++ suffix) v
  where
    harmless c = isAscii c && isPrint c && not (isSpace c) && c `notElem` "`\"\\"

data Place = Top | InLet | InLetrec deriving (Eq)

-- | Every term in a program, at any depth.
subterms :: [Bind b] -> [Expr b]
subterms = foldr within [] . concatMap rhssOfBind
  where
    within e rest = e : foldr within rest (parts e)
    parts e = case e of
      App f x -> [f, x]
      Lam _ body -> [body]
      Let bind body -> rhssOfBind bind ++ [body]
      Case scrutinee _ _ alts -> scrutinee : rhssOfAlts alts
      Cast inner _ -> [inner]
      Tick _ inner -> [inner]
      _ -> []

-- | Every definition in a program, at any depth.
definitions :: [Bind b] -> [(Place, b, Expr b)]
definitions binds = [(place, b, rhs) | (place, bind) <- top ++ local, (b, rhs) <- flattenBinds [bind]]
  where
    top = [(Top, bind) | bind <- binds]
    local = [(placeOf bind, bind) | Let bind _ <- subterms binds]
    placeOf NonRec {} = InLet
    placeOf Rec {} = InLetrec

-- | The leading lambdas of a term once its types are erased, and their body.
parameters :: Expr Named -> ([Named], Expr Named)
parameters e = case e of
  Lam b body
    | isId (var b) -> let (rest, inner) = parameters body in (b : rest, inner)
    | otherwise -> parameters body
  App f (Type _) -> parameters f
  Let (NonRec _ (Type _)) body -> parameters body
  Cast inner _ -> parameters inner
  Tick _ inner -> parameters inner
  _ -> ([], e)
