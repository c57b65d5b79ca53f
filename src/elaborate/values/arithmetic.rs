//! Arithmetic, and the choices that NuSMV's functions are made of.

use super::items::{Scalar, Sort};
use super::store::Values;
use crate::elaborate::diagnostics::Lowered;
use crate::model::{Arithmetic, Expr, Type};
use crate::syntax::Span;

impl Values<'_> {
    /// On two integers, or two words of one type.
    pub fn arithmetic(&mut self, operator: Arithmetic, a: Scalar, b: Scalar, span: Span) -> Lowered<Scalar> {
        // The numbers of a log may have decimals, so what holds of integers cannot simplify them.
        if self.is_log()
            && a.sort == Sort::Int
            && [a, b].iter().any(|operand| self.model.exprs.as_constant(operand.expr).is_none())
        {
            let any = Type::Int { low: i64::MIN, high: i64::MAX };
            return Ok(Scalar::new(self.exprs().add(Expr::Arithmetic(operator, a.expr, b.expr), any), Sort::Int));
        }
        let Some(expr) = self.exprs().arithmetic(operator, a.expr, b.expr) else {
            return self.diag.fail(span, "the values of this expression pass the integer limit of 64 bits with sign");
        };
        let result = self.strict(expr, a.sort, &[a, b]);
        if !matches!(operator, Arithmetic::Divide | Arithmetic::Remainder) {
            return Ok(result);
        }
        let zero = match self.model.exprs.type_of(b.expr) {
            Type::Word(word) => self.exprs().word(0, word),
            _ => self.exprs().integer(0),
        };
        let is_zero = self.exprs().equal(b.expr, zero);
        let fault = self.site(is_zero, span, None, |_| "division by zero".into());
        Ok(self.also_failing(result, fault))
    }

    pub fn either(&mut self, condition: Scalar, a: Scalar, b: Scalar) -> Scalar {
        let expr = self.exprs().case([(condition.expr, a.expr)], b.expr);
        self.strict(expr, a.sort, &[condition, a, b])
    }

    pub fn zero_or_one(&mut self, a: Scalar) -> Scalar {
        let (one, zero) = (self.integer(1), self.integer(0));
        self.either(a, one, zero)
    }

    pub fn is_less(&mut self, a: Scalar, b: Scalar) -> Scalar {
        Scalar::new(self.exprs().less(a.expr, b.expr), Sort::Bool)
    }
}
